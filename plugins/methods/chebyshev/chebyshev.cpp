// The method `chebyshev`: black-box interpolation on Chebyshev nodes, whose translations are
// compressed by SVD and applied as matrix products (Fong and Darve 2009).
#include "plugins/methods/chebyshev/translator.hpp"
#include "plugins/support/entry.hpp"

namespace ddforce::chebyshev {
namespace {

interpolation::Estimate estimate(const interpolation::Candidate& candidate) {
  const double bytes = 8 * square(square(candidate.needed_order)) *
                       static_cast<double>(candidate.setting.real_bytes);
  return {.translation_cost = 30 + bytes / 150,
          .transform_cost = bytes / 10,
          .table_bytes = candidate.offsets / 2 * bytes};
}

constexpr interpolation::Scheme kScheme{"chebyshev", 1e-7, interpolation::AxisBasis::chebyshev,
                                        estimate};
constexpr ddf_method kMethod =
    plugin::method_table<interpolation::Method<kScheme, Translator>, DDF_FAMILY_TREE>();
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    kScheme.name, "Interpolation on Chebyshev nodes, translated by low-rank matrices; any kernel",
    kMethod);

}  // namespace
}  // namespace ddforce::chebyshev

const ddf_plugin* ddf_plugin_entry() { return &ddforce::chebyshev::kPlugin; }
