// The method `chebyshev`: black-box interpolation on Chebyshev nodes, whose translations are
// compressed by SVD and applied as matrix products (Fong and Darve 2009).
#include "plugins/methods/chebyshev/translator.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/models/costs.hpp"

namespace ddforce::chebyshev {
namespace {

interpolation::Estimate estimate(const interpolation::Candidate& candidate) {
  const double reals = costs::chebyshev_reals(candidate.functions, candidate.needed_order);
  const double bytes = reals * static_cast<double>(candidate.setting.real_bytes);
  // Offsets on a plane of symmetry have fewer images than the others.
  const auto [stored, built] = candidate.multiplicity;
  const double stored_offsets = candidate.offsets / std::pow(stored, 0.83);
  return {
      .translation_cost = costs::chebyshev_translation(bytes),
      .transform_cost = costs::chebyshev_transform(bytes, candidate.setting.order),
      .table_bytes = stored_offsets * bytes,
      .build_cost = costs::chebyshev_table(reals * (stored_offsets + candidate.offsets / built)),
      .build_bytes = 20 * reals * stored_offsets};
}

interpolation::Multiplicity multiplicity(const interpolation::FarKernel& kernel,
                                         const Basis& shape) {
  const auto group = find_symmetries(kernel, {shape, {}, interpolation::kHomogeneousSize});
  return {static_cast<double>(std::ranges::count_if(group, &Symmetry::reflection)),
          static_cast<double>(group.size())};
}

constexpr interpolation::Scheme kScheme{"chebyshev", 1e-7, interpolation::AxisBasis::chebyshev,
                                        estimate, multiplicity};
constexpr ddf_method kMethod =
    plugin::method_table<interpolation::Method<kScheme, Translator>, DDF_FAMILY_TREE>();
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    kScheme.name, "Interpolation on Chebyshev nodes, translated by low-rank matrices; any kernel",
    kMethod);

}  // namespace
}  // namespace ddforce::chebyshev

const ddf_plugin* ddf_plugin_entry() { return &ddforce::chebyshev::kPlugin; }
