// The field as a smooth long-range part, which is the field filtered, and a short-range rest.
#pragma once

#include "plugins/kernels/anisotropic/field.hpp"
#include "plugins/kernels/anisotropic/filter.hpp"

namespace ddforce::anisotropic {

/// The filter times the spreading function's transform, as a piecewise polynomial in k cutoff.
class Passband {
 public:
  Passband(const Filter& filter, double cutoff);

  double bandwidth() const { return bandwidth_; }
  double operator()(double wavenumber) const {
    const double place = std::min(wavenumber * pieces_per_unit_, static_cast<double>(kPieces));
    const auto piece = static_cast<Index>(place);
    const double x = place - static_cast<double>(piece);
    const auto& c = pieces_[piece];
    return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * c[5]))));
  }

 private:
  static constexpr Index kPieces = 512;

  double bandwidth_;
  double pieces_per_unit_;
  std::vector<std::array<double, 6>> pieces_;  ///< and one of zeros
};

struct Split {
  Split(const Expansion& expansion, const Filter& filter, double radius);

  double cutoff;
  Passband passband;
  /// The long-range part is as smooth as a field with this core radius, and takes it as its unit.
  double smooth_radius;
  /// Both hold inside the cutoff only.
  Field long_range;
  Field short_range;
};

}  // namespace ddforce::anisotropic
