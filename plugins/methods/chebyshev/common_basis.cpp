#include "plugins/methods/chebyshev/common_basis.hpp"

namespace ddforce::chebyshev {

CommonBasis::CommonBasis(plugin::Host host, const std::vector<Symmetry>& reflections, Side side,
                         Index order, const std::vector<SingularVectors>& offsets,
                         const std::vector<double>& counts, double tail)
    : multiply_(host),
      width_(reflections[0].components[side].rows),
      addresses_(interpolation::term_count(order) * width_) {
  for (const SingularVectors& offset : offsets) {
    for (const Index term : offset.terms) {
      for (Index c = 0; c < width_; ++c) enter(reflections, side, order, term * width_ + c);
    }
  }
  const double share = tail / static_cast<double>(2 * sectors_.size());
  host.parallel_for(std::ssize(sectors_), [&](Index s, Index /*thread*/) {
    Sector& sector = sectors_[s];
    Dense gram(std::ssize(sector.coefficients), std::ssize(sector.coefficients));
    for (Index i = 0; i < std::ssize(offsets); ++i) {
      add_to_gram(offsets[i], counts[i], s, gram);
    }
    for (Index i = 0; i < gram.rows; ++i) {
      for (Index j = 0; j < i; ++j) gram[j][i] = gram[i][j];
    }
    LowRank svd = truncated_svd(multiply_, pivoted_cholesky(multiply_, gram, share), share);
    sector.vectors = svd.right.transposed();
    sector.weights = std::move(svd.weights);
  });
  number_vectors();
}

/// Gives a coefficient its place in its sector, unless it has one.
void CommonBasis::enter(const std::vector<Symmetry>& reflections, Side side, Index order,
                        Index coefficient) {
  if (addresses_[coefficient].sector >= 0) return;
  const Index c = coefficient % width_;
  std::vector<double> signs;
  for (const Symmetry& reflection : reflections) {
    const double sign = reflection.move(coefficient / width_, order).sign;
    signs.push_back(reflection.components[side][c][c] > 0 ? sign : -sign);
  }
  const Index sector = std::ranges::find(sectors_, signs, &Sector::signs) - sectors_.begin();
  if (sector == std::ssize(sectors_)) sectors_.emplace_back().signs = signs;
  addresses_[coefficient] = {sector, std::ssize(sectors_[sector].coefficients)};
  sectors_[sector].coefficients.push_back(static_cast<std::int32_t>(coefficient));
}

CommonBasis::Part CommonBasis::part_of(const SingularVectors& offset, Index sector) const {
  std::vector<std::array<Index, 2>> picks;  // place and column
  for (Index column = 0; column < offset.vectors.columns; ++column) {
    const Address& address = addresses_[offset.terms[column / width_] * width_ + column % width_];
    if (address.sector == sector) picks.push_back({address.place, column});
  }
  std::ranges::sort(picks);
  std::vector<Index> places(picks.size());
  std::ranges::transform(picks, places.begin(), [](const auto& pick) { return pick[0]; });
  Dense vectors(offset.vectors.rows, std::ssize(picks));
  for (Index k = 0; k < vectors.rows; ++k) {
    for (Index i = 0; i < vectors.columns; ++i) vectors[k][i] = offset.vectors[k][picks[i][1]];
  }
  return {std::move(vectors), std::move(places)};
}

void CommonBasis::add_to_gram(const SingularVectors& offset, double count, Index sector,
                              Dense& gram) const {
  auto [vectors, places] = part_of(offset, sector);
  for (Index k = 0; k < vectors.rows; ++k) {
    for (Index i = 0; i < vectors.columns; ++i) vectors[k][i] *= offset.weights[k];
  }
  // Places ascend, so this fills the lower triangle, a strip at a time.
  constexpr Index kStrip = 48;
  const Dense columns = vectors.transposed();
  Dense strip(kStrip, vectors.columns);
  for (Index first = 0; first < columns.rows; first += kStrip) {
    const Index end = std::min(first + kStrip, columns.rows);
    multiply_({end - first,
               vectors.rows,
               end,
               {columns[first], columns.columns},
               {vectors[0], vectors.columns},
               {strip[0], strip.columns}});
    for (Index i = first; i < end; ++i) {
      double* row = gram[places[i]];
      for (Index j = 0; j <= i; ++j) row[places[j]] += count * strip[i - first][j];
    }
  }
}

void CommonBasis::number_vectors() {
  const auto next_weight = [](const Sector& sector) {
    const std::size_t next = sector.numbers.size();
    return next < sector.weights.size() ? sector.weights[next] : -1;
  };
  for (const Sector& sector : sectors_) size_ += std::ssize(sector.weights);
  for (std::int32_t number = 0; number < size_; ++number) {
    std::ranges::max_element(sectors_, {}, next_weight)->numbers.push_back(number);
  }
}

Dense CommonBasis::project(const SingularVectors& offset, double tail) const {
  Dense by_number(size_, offset.vectors.rows);
  for (Index s = 0; s < std::ssize(sectors_); ++s) {
    const Sector& sector = sectors_[s];
    const Part part = part_of(offset, s);
    Dense basis(part.vectors.columns, sector.vectors.columns);
    for (Index i = 0; i < basis.rows; ++i) {
      std::copy_n(sector.vectors[part.places[i]], basis.columns, basis[i]);
    }
    const Dense shares = multiply_(part.vectors, basis);
    for (Index i = 0; i < shares.columns; ++i) {
      for (Index k = 0; k < shares.rows; ++k) by_number[sector.numbers[i]][k] = shares[k][i];
    }
  }
  for (double lost = 0; by_number.rows > 0; --by_number.rows) {
    const double* last = by_number[by_number.rows - 1];
    for (Index k = 0; k < by_number.columns; ++k) lost += square(offset.weights[k] * last[k]);
    if (lost > tail) break;
  }
  return by_number.transposed();
}

}  // namespace ddforce::chebyshev
