// The contraction of moments with derivatives of the kernel, one local degree at a time.
#include "plugins/methods/taylor/translator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/methods/taylor/contraction.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/dispatch.hpp"
#include "plugins/support/series/slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ddforce::taylor::HWY_NAMESPACE {

using series::HWY_NAMESPACE::run_tiles;
using series::HWY_NAMESPACE::Slice;
using series::HWY_NAMESPACE::Sums;

constexpr Index kTile = 4;  // eight sums, which leaves registers for derivatives that are reused

// The parts B and C of a term may be far larger than their sum, so they must be dropped together.
// C is two degrees above its row, in a multipole (kPsiPartner) and in a local (the trace of H).
// These masks are indexed by [whether the first is kept][whether the second is].
template <class Real>
constexpr std::array<std::array<Row<Real>, 2>, 2> kMasks{
    {{{{{0, 0, 0, 0, 0, 0, 1, 0}}, {{1, 1, 1, 1, 1, 1, 1, 0}}}},
     {{{{0, 0, 0, 0, 0, 0, 1, 1}}, {{1, 1, 1, 1, 1, 1, 1, 1}}}}}};

/// Adds to the local coefficients of one degree. A tile is a range of orders a in x, each with its
/// coefficients for c = 0 and 1; the very last of these does not exist, and is not stored.
template <class Real>
struct ContractDegree {
  Slice<Real> s;
  Index degree;
  Index top;        ///< of the moments that reach psi
  Index top_trace;  ///< of those that reach H
  const Row<Real>* multipole;
  const Row<Real>* derivatives;
  Row<Real>* local;

  template <Index Size>
  HWY_INLINE void tile(Index first) const {
    Sums<Real, Size> even;
    Sums<Real, Size> odd;
    for (Index n = 0; n <= top; ++n) {
      const auto mask = s.load(kMasks<Real>[n + 2 <= top][n <= top_trace]);
      const Row<Real>* moments = multipole + n * n;
      const Row<Real>* kernel = derivatives + derivative(n + degree, first, 0);
      for (Index a = 0; a < n; ++a, moments += 2, kernel += 3) {
        const auto flat = mask * s.load(moments[0]);
        const auto sloped = mask * s.load(moments[1]);
        for (Index i = 0; i < Size; ++i) {
          const auto shared = s.load(kernel[3 * i + 1]);
          even[i] = even[i] + flat * s.load(kernel[3 * i]) + sloped * shared;
          odd[i] = odd[i] + flat * shared + sloped * s.load(kernel[3 * i + 2]);
        }
      }
      const auto flat = mask * s.load(moments[0]);
      for (Index i = 0; i < Size; ++i) {
        even[i] += flat * s.load(kernel[3 * i]);
        odd[i] += flat * s.load(kernel[3 * i + 1]);
      }
    }
    for (Index i = 0; i < Size; ++i) {
      s.add(even[i], local[coefficient(first + i, 0)]);
      if (first + i < degree) s.add(odd[i], local[coefficient(first + i, 1)]);
    }
  }
};

template <class Real>
void contract(const Tables<Real>& tables, std::span<const ddf_translation> translations,
              const Row<Real>* multipoles, Row<Real>* local) {
  const Index rows = series::row_count(series::multipole_degree(tables.order));
  for (const auto [source, offset] : translations) {
    const auto [order, highest, derivatives] = tables.separations[offset];
    for (Slice<Real> s; s.inside(); s.advance()) {
      for (Index j = 0; j <= series::local_degree(order); ++j) {
        run_tiles<kTile>(
            ContractDegree<Real>{s, j, top_moment(order, highest, j),
                                 top_moment(order, highest, j + 2), multipoles + source * rows,
                                 &tables.derivatives[derivatives], local + j * j},
            j + 1);
      }
    }
  }
}

}  // namespace ddforce::taylor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ddforce::taylor {

template <class Real>
Contract<Real>* pick_contract(int simd) {
  return DDF_PICK_SIMD(simd, contract<Real>);
}

template Contract<float>* pick_contract(int simd);
template Contract<double>* pick_contract(int simd);

}  // namespace ddforce::taylor
#endif
