// Gauss rules for two segments that share an end, and for a segment and itself. Half of all close
// pairs are such.
//
// With A and B leading along the two from their common end, the separation is p A + q B over the
// unit square. In the triangle where p > q that is rho (A + w B), with rho and w from 0 to 1, and
// the area element rho cancels half of the field's singularity. Likewise in the other triangle.
//
// Along each ray, the variable x has rho proportional to sinh(x), so that it resolves the core.
// Along the far edge A + w B, it is y with the distance from the foot of the edge as height
// sinh(y). For a segment and itself B = -A, and a single ray is enough.
#pragma once

#include "core/math/gauss.hpp"
#include "ddforce_plugin.h"
#include "plugins/kernels/anisotropic/arcs.hpp"

namespace ddforce::anisotropic {

/// A direction from the common end, to the far edge of a triangle.
struct Ray {
  Vec3 end;
  double p, q;  ///< there
  double weight;
  std::span<const QuadratureNode> rule;  ///< in rho
};

struct Hinge {
  /// The common end is at u = ends[0] on the first segment, and v = ends[1] on the second.
  std::array<double, 2> ends;
  bool is_folded;  ///< both ends are common
  std::array<Ray, 2 * kMaxStoredGaussOrder> rays;
  Index count;
};

class HingeRules {
 public:
  HingeRules(const ArcRules& arcs, double tolerance);

  /// False if the pair shares no end, or its segments are too unlike or too sharply bent.
  bool plan(const ddf_pair& pair, Hinge& hinge) const;

 private:
  /// The order for singularities at this height above one end of a stretch of that length.
  Index order_for(double length, double height) const;
  bool add_ray(Vec3 end, double p, double q, double weight, Hinge& hinge) const;
  bool add_triangle(Vec3 side, Vec3 edge, bool is_first, Hinge& hinge) const;

  const ArcRules& arcs_;
  double tolerance_;
  double digits_;  // ln(1 / the rules' error)
  /// For rays whose squared length is below 2^k. Those that would be too long are left out.
  std::vector<std::vector<QuadratureNode>> along_rays_;
};

}  // namespace ddforce::anisotropic
