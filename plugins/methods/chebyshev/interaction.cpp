#include "plugins/methods/chebyshev/interaction.hpp"

#include <numeric>

namespace ddforce::chebyshev {

using interpolation::AxisBasis;
using interpolation::term_count;

Interaction::Interaction(const Multiply& multiply, const interpolation::FarKernel& kernel,
                         const AxisBasis& basis)
    : multiply_(multiply),
      kernel_(&kernel),
      order_(basis.order()),
      components_(kernel.functions(), kernel.outputs() * kernel.inputs()) {
  // Differences span two cells, and converge at least half as fast as one cell does.
  const AxisBasis fine = AxisBasis::chebyshev(2 * order_ - 1);
  differences_ = fine.nodes();
  Dense at_pairs(order_ * order_, fine.order());
  Dense fit_pairs(order_ * order_, order_ * order_);
  for (Index pair = 0; pair < at_pairs.rows; ++pair) {
    const Index target = pair / order_;
    const Index source = pair % order_;
    fine.evaluate((basis.nodes()[target] - basis.nodes()[source]) / 2, at_pairs[pair]);
    for (Index degrees = 0; degrees < fit_pairs.rows; ++degrees) {
      fit_pairs[degrees][pair] =
          basis.fit()[degrees / order_][target] * basis.fit()[degrees % order_][source];
    }
  }
  axis_ = multiply_(fit_pairs, multiply_(at_pairs, fine.fit()));

  for (Index c = 0; c < components_.columns; ++c) {
    for (Index f = 0; f < components_.rows; ++f) {
      components_[f][c % kernel_->outputs() * kernel.inputs() + c / kernel_->outputs()] =
          kernel.components()[c][f];
    }
  }
}

Dense Interaction::sample(const interpolation::Geometry& geometry, Vec3 offset) const {
  std::vector<Vec3> separations;
  for (const double x : differences_) {
    for (const double y : differences_) {
      for (const double z : differences_) {
        separations.push_back(geometry.shape.combine(offset + Vec3{x, y, z}));
      }
    }
  }
  return kernel_->sample(separations, geometry.size);
}

/// A term's row is judged by its columns of low degree, which hold most of it. Its column is as
/// large as its row, because exchanging x and y changes only signs.
Terms Interaction::significant_terms(const Dense& samples, double tail) const {
  Terms terms(term_count(order_));
  std::iota(terms.begin(), terms.end(), 0);
  Terms low;
  std::ranges::copy_if(terms, std::back_inserter(low), [&](Index term) {
    return term / (order_ * order_) + term / order_ % order_ + term % order_ <= 2;
  });
  const Dense part = matrix(samples, terms, low);
  std::vector<double> squares;
  for (const Index term : terms) {
    const double* first = part[term * kernel_->outputs()];
    squares.push_back(
        std::inner_product(first, first + kernel_->outputs() * part.columns, first, 0.0));
  }

  std::ranges::stable_sort(terms, std::greater{}, [&](Index term) { return squares[term]; });
  for (double lost = 0; terms.size() > 1; terms.pop_back()) {
    lost += 2 * squares[terms.back()];
    if (lost > tail) break;
  }
  std::ranges::sort(terms);
  return terms;
}

std::vector<Interaction::Pencil> Interaction::pencils_of(const Terms& terms) const {
  std::vector<Pencil> pencils(order_ * order_);
  for (Index i = 0; i < std::ssize(terms); ++i) {
    Pencil& pencil = pencils[terms[i] / order_];
    if (pencil.degrees.empty()) pencil.first = i;
    pencil.degrees.push_back(terms[i] % order_);
  }
  return pencils;
}

void Interaction::fill(const double* line, const Pencil& target, const Pencil& source,
                       Dense& matrix) const {
  std::vector<std::int32_t> pairs;
  for (const Index k : target.degrees) {
    for (const Index l : source.degrees) pairs.push_back(static_cast<std::int32_t>(k * order_ + l));
  }
  Dense functions(std::ssize(pairs), components_.rows);
  multiply_({functions.rows,
             axis_.columns,
             functions.columns,
             {axis_[0], axis_.columns, pairs.data()},
             {line, functions.columns},
             {functions[0], functions.columns}});
  const Dense blocks = multiply_(functions, components_);

  const Index inputs = kernel_->inputs();
  const double* block = blocks[0];
  for (Index i = target.first; i < target.first + std::ssize(target.degrees); ++i) {
    for (Index j = source.first; j < source.first + std::ssize(source.degrees); ++j) {
      for (Index s = 0; s < kernel_->outputs(); ++s) {
        double* entry = matrix[i * kernel_->outputs() + s] + j * inputs;
        for (Index input = 0; input < inputs; ++input) entry[input] = *block++;
      }
    }
  }
}

Dense Interaction::contract(const double* samples, Index columns) const {
  Dense result(axis_.rows, columns);
  multiply_({axis_.rows,
             axis_.columns,
             columns,
             {axis_[0], axis_.columns},
             {samples, columns},
             {result[0], columns}});
  return result;
}

Dense Interaction::matrix(const Dense& samples, const Terms& targets, const Terms& sources) const {
  const std::vector<Pencil> target_pencils = pencils_of(targets);
  const std::vector<Pencil> source_pencils = pencils_of(sources);
  const Index line_size = axis_.columns * samples.columns;
  Dense matrix(std::ssize(targets) * kernel_->outputs(), std::ssize(sources) * kernel_->inputs());
  const Dense planes = contract(samples[0], axis_.columns * line_size);
  for (Index pair0 = 0; pair0 < planes.rows; ++pair0) {
    Dense lines;
    for (Index pair1 = 0; pair1 < planes.rows; ++pair1) {
      const Pencil& target = target_pencils[pair0 / order_ * order_ + pair1 / order_];
      const Pencil& source = source_pencils[pair0 % order_ * order_ + pair1 % order_];
      if (target.degrees.empty() || source.degrees.empty()) continue;
      if (lines.rows == 0) lines = contract(planes[pair0], line_size);
      fill(lines[pair1], target, source, matrix);
    }
  }
  return matrix;
}

}  // namespace ddforce::chebyshev
