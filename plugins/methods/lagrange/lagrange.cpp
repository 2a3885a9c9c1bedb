// The method `lagrange`: interpolation on equispaced nodes, whose translations are block-Toeplitz
// and are applied through FFTs (Chen, Aubry, Oppelstrup, Arsenlis and Darve 2018).
#include "plugins/methods/lagrange/translator.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/models/costs.hpp"

namespace ddforce::lagrange {
namespace {

interpolation::Estimate estimate(const interpolation::Candidate& candidate) {
  const double grid = cube(static_cast<double>(grid_side(candidate.setting.order)));
  const double spectrum_bytes = grid * static_cast<double>(candidate.setting.real_bytes);
  const double pairs = candidate.offsets / candidate.multiplicity.stored;
  return {.translation_cost = costs::lagrange_translation(candidate.inputs, spectrum_bytes),
          .transform_cost = costs::lagrange_transform(spectrum_bytes),
          .table_bytes = 1.05 * pairs * candidate.functions * spectrum_bytes,
          .build_cost =
              costs::lagrange_table(pairs * grid, candidate.sample_cost, candidate.functions)};
}

constexpr interpolation::Scheme kScheme{.name = "lagrange",
                                        .min_tolerance = 1e-10,
                                        .basis = interpolation::AxisBasis::equispaced,
                                        .estimate = estimate,
                                        .takes_order = true};
constexpr ddf_method kMethod =
    plugin::method_table<interpolation::Method<kScheme, Translator>, DDF_FAMILY_TREE>();
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    kScheme.name, "Interpolation on equispaced nodes, translated by FFT; any kernel", kMethod);

}  // namespace
}  // namespace ddforce::lagrange

const ddf_plugin* ddf_plugin_entry() { return &ddforce::lagrange::kPlugin; }
