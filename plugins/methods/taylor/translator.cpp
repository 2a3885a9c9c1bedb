#include "plugins/methods/taylor/translator.hpp"

#include "plugins/support/models/errors.hpp"

namespace ddforce::taylor {

Index max_derivative(Index order, double opening) {
  return 3 + std::min(2 * order, static_cast<Index>(errors::taylor_degree(order, opening)));
}

template <class Real>
Translator<Real>::Translator(int simd, Index order, std::span<const series::Shot> shots)
    : contract_(pick_contract<Real>(simd)) {
  tables_.order = order;
  for (const series::Shot& shot : shots) {
    const Index degree = max_derivative(shot.order, shot.opening);
    tables_.separations.push_back({shot.order, degree, std::ssize(tables_.derivatives)});
    const std::vector<double> inverse = radial_derivatives(-shot.separation, -1, degree);
    const std::vector<double> distance = radial_derivatives(-shot.separation, 1, degree);
    for (Index i = 0; i < derivative_count(degree); ++i) {
      tables_.derivatives.push_back(series::kernel_row<Real>(inverse[i], distance[i] / 2));
    }
  }
}

template <class Real>
const Row<Real>* Translator<Real>::sum(std::span<const ddf_translation> translations,
                                       const Row<Real>* multipoles, Row<Real>* scratch) const {
  std::fill_n(scratch, scratch_rows(), Row<Real>{});
  contract_(tables_, translations, multipoles, scratch);
  for (Index j = 1; j <= series::local_degree(tables_.order); j += 2) {
    for (Index i = j * j; i < series::row_count(j); ++i) {
      for (Real& value : scratch[i].values) value = -value;
    }
  }
  return scratch;
}

template class Translator<float>;
template class Translator<double>;

}  // namespace ddforce::taylor
