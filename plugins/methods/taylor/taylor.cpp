// The method `taylor`: Cartesian Taylor expansions of the derivatives of R.
#include "plugins/methods/taylor/translator.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"
#include "plugins/support/series/method.hpp"

namespace ddforce::taylor {
namespace {

double translation_cost(const series::Shot& shot) {
  const Index highest = max_derivative(shot.order, shot.opening);
  Index products = 0;
  for (Index j = 0; j <= series::local_degree(shot.order); ++j) {
    products += (2 * j + 2) * series::row_count(top_moment(shot.order, highest, j));
  }
  return costs::taylor_translation(static_cast<double>(products));
}

Index table_reals(const series::Shot& shot) {
  return series::kChannels * derivative_count(max_derivative(shot.order, shot.opening));
}

constexpr series::Model kModel{.min_tolerance = 2e-7,
                               .max_order = 20,
                               .error_factor = errors::kTaylorExcess,
                               .translation_cost = translation_cost,
                               .table_reals = table_reals,
                               .cell_cost_factor = costs::kTaylorShifts};

constexpr ddf_method kMethod =
    plugin::method_table<series::Method<Translator, kModel>, DDF_FAMILY_TREE>(DDF_NEEDS_ISOTROPY);
constexpr ddf_plugin kPlugin =
    plugin::plugin_table("taylor", "Cartesian Taylor expansions; isotropic only", kMethod);

}  // namespace
}  // namespace ddforce::taylor

const ddf_plugin* ddf_plugin_entry() { return &ddforce::taylor::kPlugin; }
