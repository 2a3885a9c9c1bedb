// The kernel summed over all the periodic images of a point but a few near ones.
//
// Each image is weighted by a window that falls smoothly from 1 to 0 over some periods. What that
// leaves out varies so slowly from image to image that, by Poisson's formula, its sum is its
// integral over the lattice's line, plane or space, with an exponentially small error.
//   - Over space the integral is the k = 0 term of the Fourier series, which is to be dropped. So
//     the sum is periodic and has no mean, whatever the net Nye tensor.
//   - Over a line or a plane it is done by quadrature, in opposite pairs: the symmetric sum.
// All this needs of the kernel is its values.
#pragma once

#include "core/math/smooth_sign.hpp"
#include "core/plugins/kernel.hpp"
#include "core/tree/stencil.hpp"

namespace ddforce {

class LatticeSum {
 public:
  /// The first `dimensions` edges are the periods, and the others are normal to them. The images at
  /// the `excluded` offsets are left out. The window is widened until the error is below
  /// `tolerance` times the kernel one cell away.
  LatticeSum(const Kernel& kernel, const Basis& edges, int dimensions,
             std::span<const Coordinates> excluded, double tolerance);

  /// For a separation with coordinates u in [-1, 1]^3 along the edges, the sum is the part from
  /// the images plus the part from the integral, which depends on the open coordinates alone.
  Tensor images(Vec3 u) const;
  Tensor integral(Vec3 u) const;
  Tensor total(Vec3 u) const;

  Index image_count() const { return std::ssize(images_); }

  /// The error that is allowed, as a root sum of squares.
  double allowed_error() const { return allowed_error_; }

 private:
  void set_window(double start, double width);
  double window(double distance) const;
  Vec3 open_part(Vec3 u) const;
  Tensor weighted_sum(const std::vector<Vec3>& separations,
                      const std::vector<double>& weights) const;

  struct Image {
    Vec3 shift;
    bool excluded;
  };

  const Kernel& kernel_;
  Basis edges_;
  int dimensions_;
  std::span<const Coordinates> excluded_;
  double sharpness_;
  SmoothSign step_;
  double allowed_error_ = 0;
  double start_ = 0;
  double width_ = 0;
  std::vector<Image> images_;
};

double distance_between(const Tensor& a, const Tensor& b);

}  // namespace ddforce
