// The method `spherical`: solid harmonics of the biharmonic kernel, translated by point and shoot.
#include "plugins/methods/spherical/translator.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/series/method.hpp"

namespace ddforce::spherical {
namespace {

/// The pairs in the tilts of one offset.
Index tilt_count(Index order) {
  Index count = 0;
  for (Index n = 0; n <= series::local_degree(order); ++n) {
    count += (n + 1) * (std::min(n, max_azimuth(order)) + 1);
  }
  return count;
}

double translation_cost(const series::Shot& shot) {
  return costs::spherical_translation(static_cast<double>(tilt_count(shot.order)));
}

Index table_reals(const series::Shot& shot) { return 2 * tilt_count(shot.order); }

constexpr series::Model kModel{.min_tolerance = 2e-11,
                               .max_order = 60,
                               .error_factor = 1,
                               .translation_cost = translation_cost,
                               .table_reals = table_reals,
                               .cell_cost_factor = 1};

constexpr ddf_method kMethod =
    plugin::method_table<series::Method<Translator, kModel>, DDF_FAMILY_TREE>(DDF_NEEDS_ISOTROPY);
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    "spherical", "Spherical harmonics with point-and-shoot translations; isotropic only", kMethod);

}  // namespace
}  // namespace ddforce::spherical

const ddf_plugin* ddf_plugin_entry() { return &ddforce::spherical::kPlugin; }
