// The kernel summed over all the periodic images of a point but a few near ones.
//
// Each image is weighted by a window that falls smoothly from 1 to 0 over some periods. What that
// leaves out varies so slowly from image to image that, by Poisson's formula, its sum is its
// integral over the lattice's line, plane or space, with an exponentially small error.
//   - Over space the integral is the k = 0 term of the Fourier series, which is to be dropped. So
//     the sum is periodic and has no mean, whatever the net Nye tensor.
//   - Over a line or a plane it is done by quadrature, in opposite pairs: the symmetric sum.
// All this needs of the kernel is its values.
//
// For an even kernel that falls as 1 / r, the sum diverges. What is dropped then is one constant:
// the kernel's integral over the lattice's line, plane or space through the source. Over space that
// is again the k = 0 term. Over a line or a plane, what is left has the energy of one cell wherever
// that is finite (net_content.hpp).
//
// A crystal's kernel can be so sharply peaked that the window must hold 10^5 images. But the
// farther they are, the smoother their sum is across the cell. So they are taken in shells: the sum
// beyond each shell is sampled at a few points only, and interpolated.
#pragma once

#include <functional>

#include "core/geometry/morton.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce {

/// The images of a cell that are to be summed.
struct DistantImages {
  const Kernel& kernel;
  Basis edges;  ///< the first `dimensions` are the periods, and the others are normal to them
  int dimensions;
  std::span<const Coordinates> near;  ///< the offsets that are left out, each with its opposite
  double tolerance;                   ///< relative to the kernel one cell away

  /// The error that is allowed, as a root sum of squares.
  double allowed_error() const;
  /// The length, area or volume that each image has in the lattice.
  double cell_measure() const;
  /// The offsets that are not near, with lengths above `inner` and up to `outer`.
  std::vector<Coordinates> between(double inner, double outer) const;
  /// The length of the shortest offset that is not near.
  double nearest() const;
};

/// A sum over images, for a separation with coordinates u in [-1, 1]^3 along the edges. Many
/// threads may call it at once.
using ImageSum = std::function<Tensor(Vec3 u)>;

/// Over all the distant images. It refers to `images`. Throws if the tolerance is out of reach.
ImageSum sum_all(const Team& team, const DistantImages& images);

/// Over their first shell alone. That is quick, and holds all that is hard to interpolate.
ImageSum sum_first_shell(const DistantImages& images);

/// A sum of this kernel at every u whose coordinates are among the `nodes`, in row-major order. The
/// nodes must be symmetric about zero.
FieldRows tabulate(const Team& team, const ImageSum& sum, std::span<const double> nodes,
                   const Kernel& kernel, const std::function<void(double)>& progress = nullptr);

}  // namespace ddforce
