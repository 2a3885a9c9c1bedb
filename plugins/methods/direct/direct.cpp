// The method `direct`: no cell is ever distant, so the core sums every pair of Gauss points.
#include "plugins/support/entry.hpp"

namespace ddforce::direct {
namespace {

class Direct {
 public:
  Direct(plugin::Host /*host*/, const ddf_kernel_instance& /*kernel*/) {}

  static void plan(const ddf_problem& /*problem*/, ddf_plan& plan) {
    // Periodic images are summed pair by pair up to a box away, and as a lattice beyond.
    plan.min_gap = 0.9;
  }
};

constexpr ddf_method kMethod = plugin::method_table<Direct, DDF_FAMILY_DIRECT>();
constexpr ddf_plugin kPlugin =
    plugin::plugin_table("direct", "All pairs, in quadratic time: the reference", kMethod);

}  // namespace
}  // namespace ddforce::direct

const ddf_plugin* ddf_plugin_entry() { return &ddforce::direct::kPlugin; }
