// A tree method that adds nothing, and on the last rank fails where the option "fault" says.
#include "plugins/support/entry.hpp"

namespace ddforce::faulty {
namespace {

class Faulty {
 public:
  Faulty(plugin::Host host, const ddf_kernel_instance& /*kernel*/) : host_(host) {
    reach("create");
  }

  void plan(const ddf_problem& /*problem*/, ddf_plan& plan) const {
    reach("plan");
    plan.real_bytes = sizeof(double);
    plan.multipole_reals = plan.local_reals = 1;
    plan.translation_cost = plan.cell_cost = plan.point_cost = 1e9;
  }
  void prepare(const ddf_setup& /*setup*/) const {
    reach("prepare");
    if (is_faulty("step"))
      host_.table("faulty", [](plugin::TableSink sink) { sink.allocate<char>(1); });
  }
  void points_to_multipoles(const auto&... /*arguments*/) const { reach("up"); }
  void multipoles_to_parents(const auto&... /*arguments*/) const {}
  void multipoles_to_locals(const auto&... /*arguments*/) const { reach("across"); }
  void locals_to_children(const auto&... /*arguments*/) const {}
  void locals_to_stress(const auto&... /*arguments*/) const { reach("down"); }

 private:
  bool is_faulty(std::string_view stage) const {
    return host_->rank == host_->ranks - 1 && host_->option_text(host_.get(), "fault") == stage;
  }
  void reach(std::string_view stage) const {
    if (is_faulty(stage)) throw Error(DDF_PLUGIN_FAILURE, "broke at ", stage);
  }

  plugin::Host host_;
};

constexpr std::array kOptions{ddf_option{"fault", DDF_OPTION_STRING, 0, "none", "Where to fail"}};
constexpr ddf_method kMethod = plugin::method_table<Faulty, DDF_FAMILY_TREE>();
constexpr ddf_plugin kPlugin =
    plugin::plugin_table("faulty", "Fails on one rank", kMethod, kOptions);

}  // namespace
}  // namespace ddforce::faulty

const ddf_plugin* ddf_plugin_entry() { return &ddforce::faulty::kPlugin; }
