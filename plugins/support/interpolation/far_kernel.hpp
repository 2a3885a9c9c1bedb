// The kernel as interpolation sees it: a few functions, sampled through `tensor` alone.
//
// The components of K are not independent. Some combinations of burgers_w line_r give no field (the
// trace, in elasticity), which leaves `inputs` of the nine. And the outputs * inputs components
// that remain are combinations of only `functions` among them: for the stress, 10 in an isotropic
// solid and at most 18 in a crystal. Both sets are found from samples, so any kernel and field is
// served.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/simd/product.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::interpolation {

constexpr Index kMaxInputs = 9;
constexpr Index kMaxOutputs = DDF_MAX_COMPONENTS;

/// A cell this large sees the homogeneous kernel K0: the core adds 1 / size^2, below rounding.
constexpr double kHomogeneousSize = 1 << 27;

/// Vectors as combinations of a few of themselves.
struct Skeleton {
  std::vector<Index> picks;
  Matrix<double> weights;  ///< vector i is the sum of weights[i][j] times vector picks[j]
};

/// Of the rows, by Gram-Schmidt with pivoting.
Skeleton find_skeleton(Matrix<double> vectors);

class FarKernel {
 public:
  explicit FarKernel(const ddf_kernel_instance& kernel);

  const ddf_kernel_traits& traits() const { return *kernel_.traits; }
  /// Names all that `sample` depends on.
  const std::string& key() const { return key_; }

  /// The components of the field.
  Index outputs() const { return traits().field->components; }
  bool is_odd() const { return traits().field->parity < 0; }
  /// The homogeneous kernel at a distance `size`, over that at a distance of one.
  double scale(double size) const { return 1 / std::pow(size, -traits().field->degree); }

  Index inputs() const { return std::ssize(inputs_.picks); }
  Index functions() const { return std::ssize(functions_.picks); }

  /// Of the columns 3 * w + r of K.
  const Skeleton& input_skeleton() const { return inputs_; }
  /// The inputs of a source.
  void reduce(const ddf_point& point, double* strengths) const;
  /// Row input * outputs + s holds that component's weight of each function.
  const Matrix<double>& components() const { return functions_.weights; }

  /// K(size * separation) / scale(size), a row for each: all its components, or only the functions.
  Matrix<double> tensors(std::span<const Vec3> separations, double size) const;
  Matrix<double> sample(std::span<const Vec3> separations, double size) const;

  /// The Frobenius norm of K0 at unit distance, as a root mean square over directions.
  double magnitude() const { return magnitude_; }
  /// The relative error of (1 + Laplacian / 4) K0 at this distance.
  double core_remainder(double distance) const;
  /// The relative change of r^2 K from one distance to another, which is due to the core alone.
  double core_change(double distance, double other_distance) const;

 private:
  struct InputTerm {
    Index input;
    Index burgers;
    Index line;
    double weight;
  };

  void find_skeletons();
  void measure_far_limit();
  /// Where `tensor` stores the component input * outputs + s.
  Index place_of(Index component) const;

  ddf_kernel_instance kernel_;
  std::string key_;
  Skeleton inputs_;
  Skeleton functions_;
  std::vector<InputTerm> input_terms_;
  std::vector<Vec3> directions_;
  Matrix<double> limit_;      // K0 in those directions,
  Matrix<double> laplacian_;  // and its Laplacian
  double magnitude_ = 0;
};

}  // namespace ddforce::interpolation
