// The method `chebyshev`: black-box interpolation on Chebyshev nodes, whose translations are
// compressed by SVD and applied as matrix products (Fong and Darve 2009).
#include "plugins/methods/chebyshev/translator.hpp"
#include "plugins/support/entry.hpp"

namespace ddforce::chebyshev {
namespace {

/// Fitted to the tables of isotropic and cubic solids (A = 0.1 to 10) at orders 4 to 12, which it
/// gives within a factor of two. Both the ranks and the bases grow as the square of the order.
interpolation::Estimate estimate(const interpolation::Candidate& candidate) {
  const double reals = 7 * std::pow(candidate.functions, 0.7) * std::pow(candidate.needed_order, 4);
  const double bytes = reals * static_cast<double>(candidate.setting.real_bytes);
  // Offsets on a plane of symmetry have fewer images than the others.
  const auto [stored, built] = candidate.multiplicity;
  const double stored_offsets = candidate.offsets / std::pow(stored, 0.83);
  return {.translation_cost = 40 + bytes / 130,
          .transform_cost = bytes / 20 + 40 * cube(static_cast<double>(candidate.setting.order)),
          .table_bytes = stored_offsets * bytes,
          .build_cost = 180 * reals * (stored_offsets + candidate.offsets / built),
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
