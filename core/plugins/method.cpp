#include "core/plugins/method.hpp"

namespace ddforce {

Method::Method(Services& services, const Plugin& plugin, const Kernel& kernel)
    : services_(services), plugin_(plugin), self_(nullptr, plugin.method.destroy) {
  const int needs = plugin.method.needs;
  const auto refuse = [&](const char* what) {
    throw Error(DDF_UNSUPPORTED, plugin.name, ": it needs ", what, ", which '",
                kernel.plugin().name, "' is not");
  };
  // The other families leave the kernel to the core.
  const bool sums = family() == DDF_FAMILY_TREE || family() == DDF_FAMILY_MESH;
  if (sums && plugin.method.any_field == 0 && &kernel.field() != &kStressField)
    throw Error(DDF_UNSUPPORTED, plugin.name, ": it sums no field but the stress");
  if ((needs & ~(DDF_NEEDS_ISOTROPY | DDF_NEEDS_SPLIT)) != 0) refuse("a newer kind of kernel");
  if ((needs & DDF_NEEDS_ISOTROPY) != 0 && kernel.traits().isotropic == 0) {
    refuse("an isotropic kernel");
  }
  if (((needs & DDF_NEEDS_SPLIT) != 0 || family() == DDF_FAMILY_MESH) && !kernel.can_split()) {
    refuse("a kernel that can be split at this tolerance");
  }
  void* self = nullptr;
  services.check(plugin.method.create(services.host(), kernel.instance(), &self), plugin);
  self_.reset(self);
}

ddf_plan Method::plan(const ddf_problem& problem) const {
  ddf_plan plan{};
  plan.size = sizeof(plan);
  services_.check(plugin_.make_plan(self_.get(), problem, plan), plugin_);

  constexpr double kWidestSeparation = 8;
  bool sensible = plan.min_gap <= kWidestSeparation && plan.min_distance <= kWidestSeparation;
  if (family() == DDF_FAMILY_TREE) {
    sensible = sensible && (plan.real_bytes == 4 || plan.real_bytes == 8) &&
               plan.multipole_reals > 0 && plan.local_reals > 0 && plan.translation_cost >= 0;
  }
  if (family() == DDF_FAMILY_MESH) {
    sensible = std::isfinite(plan.cutoff) && plan.cutoff >= problem.min_cutoff;
  }
  if (!sensible) {
    throw Error(DDF_PLUGIN_FAILURE, "the method '", name(),
                "' made a plan with a separation, an expansion size or a cutoff out of range");
  }
  // From here on the plan alone tells the families apart: what a method lacks is out of its reach.
  if (family() != DDF_FAMILY_TREE) plan.min_size = std::numeric_limits<double>::infinity();
  if (family() != DDF_FAMILY_MESH) plan.cutoff = 0;
  return plan;
}

}  // namespace ddforce
