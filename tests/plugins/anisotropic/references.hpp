// Crystals, and what is known about them without the kernel's series. Lengths are in core radii.
#pragma once

#include <random>

#include "tests/plugins/anisotropic/loaded_kernel.hpp"

namespace ddforce::testing {

/// A stiffness as 36 values by rows.
struct Crystal {
  static Crystal cubic(double c11, double c12, double c44);
  static Crystal copper() { return cubic(168.4, 121.4, 75.4); }
  /// Copper, but for C11, with this Zener ratio.
  static Crystal with_ratio(double ratio) { return cubic(121.4 + 2 * 75.4 / ratio, 121.4, 75.4); }
  /// All 21 constants differ.
  static Crystal triclinic();

  double operator()(Index i, Index j, Index k, Index l) const;
  Options options() const { return {{"stiffness", values}}; }

  std::vector<double> values;
};

/// K by quadrature of its definition as an integral over the unit sphere, in the crystal's units.
Tensor sphere_integral(const Crystal& crystal, Vec3 separation);

/// Stroh's solution for an infinite straight line through the origin, without a core.
Stress stroh_stress(const Crystal& crystal, Vec3 tangent, Vec3 burgers, Vec3 position);
/// Its energy per length is this times ln(R / r).
double stroh_energy_factor(const Crystal& crystal, Vec3 tangent, Vec3 burgers);

/// The stress of a point source by Cai et al. 2006, for a shear modulus of one.
Stress cai_stress(double poisson_ratio, const Item& item);

Stress contracted(const Tensor& tensor, Vec3 burgers, Vec3 line);

/// The root mean square of some errors, and the largest, relative to the root mean square value.
class Discrepancy {
 public:
  void add(const Stress& value, const Stress& expected, double weight = 1);
  void add(const Tensor& value, const Tensor& expected, double weight = 1);

  double typical() const { return std::sqrt(errors_ / values_); }
  double worst() const { return std::sqrt(worst_ * count_ / values_); }

 private:
  void add(std::span<const double> value, std::span<const double> expected, double weight);

  double errors_ = 0;
  double values_ = 0;
  double worst_ = 0;
  double count_ = 0;
};

class Draws {
 public:
  double uniform() { return std::uniform_real_distribution<>()(engine_); }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }
  Vec3 direction() {
    std::normal_distribution<> normal;
    return normalized({normal(engine_), normal(engine_), normal(engine_)});
  }

 private:
  std::mt19937_64 engine_{2018};
};

}  // namespace ddforce::testing
