#include "plugins/methods/ewald/window.hpp"

#include "core/math/polynomial.hpp"

namespace ddforce::ewald {

// The shape puts the edge of the window's spectrum where the first alias of the filter's bulk
// falls.
Window::Window(Index width) : width_(width), shape_(1.9 * static_cast<double>(width)) {
  const Index terms = degree_for(width) + 1;
  const double half = static_cast<double>(width) / 2;
  coefficients_.resize(terms * kWidest);
  for (Index node = 0; node < width; ++node) {
    std::vector<double> powers = chebyshev_to_powers(chebyshev_coefficients(terms, [&](double x) {
      const double z = (x + static_cast<double>(node)) / half - 1;
      return std::cyl_bessel_i(0.0, shape_ * std::sqrt(1 - z * z)) * shape_ / std::sinh(shape_);
    }));
    // From powers of x to powers of x - 1/2, by repeated synthetic division.
    for (Index power = 0; power < terms; ++power) {
      for (Index k = terms - 2; k >= power; --k) powers[k] += powers[k + 1] / 2;
      coefficients_[power * kWidest + node] = powers[power];
    }
  }
}

double Window::transform(double frequency) const {
  const auto width = static_cast<double>(width_);
  const double root = std::sqrt(square(shape_) - square(std::numbers::pi * width * frequency));
  return width * std::sinh(root) / root * shape_ / std::sinh(shape_);
}

}  // namespace ddforce::ewald
