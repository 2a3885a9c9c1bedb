// The method `ewald`, for fully periodic boxes. The kernel splits itself into a smooth part, summed
// here by one FFT over the box, and a short-range rest, which the core sums over pairs.
#include "plugins/methods/ewald/mesh.hpp"
#include "plugins/methods/ewald/plan.hpp"
#include "plugins/support/entry.hpp"

namespace ddforce::ewald {
namespace {

class Ewald {
 public:
  static constexpr bool kAnyField = true;

  Ewald(plugin::Host host, const ddf_kernel_instance& kernel) : host_(host), kernel_(kernel) {}

  void plan(const ddf_problem& problem, ddf_plan& plan) const {
    make_plan(problem, *kernel_.traits, static_cast<double>(host_->memory_limit), plan);
  }

  // Nothing that is kept depends on the box, so a box that changes costs nothing.
  void prepare(const ddf_setup& setup) {
    const ddf_plan& plan = *setup.plan;
    const std::array layout{plan.grid[0], plan.grid[1], plan.grid[2], plan.order, plan.real_bytes};
    if (!mesh_ || layout != layout_) {
      mesh_.reset();
      mesh_ = Mesh::make(host_, plan);
      layout_ = layout;
    }
    filter_ = {&kernel_, setup.split, Basis::from(setup.problem->box), plan.cutoff};
  }

  double mesh_stress(std::span<const ddf_point> sources, std::span<const Vec3> targets,
                     double* field) {
    double cost = 0;
    for (Filter pass = filter_; pass.first_component < pass.components();
         pass.first_component += kPassComponents)
      cost += mesh_->add_field(pass, sources, targets, field);
    return cost;
  }

 private:
  plugin::Host host_;
  ddf_kernel_instance kernel_;
  std::array<Index, 5> layout_{};
  std::unique_ptr<Mesh> mesh_;
  Filter filter_{};
};

constexpr ddf_method kMethod = plugin::method_table<Ewald, DDF_FAMILY_MESH>(DDF_NEEDS_SPLIT);
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    "ewald", "A smooth split of the kernel and one FFT; three periodic axes", kMethod);

}  // namespace
}  // namespace ddforce::ewald

const ddf_plugin* ddf_plugin_entry() { return &ddforce::ewald::kPlugin; }
