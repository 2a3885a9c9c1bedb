// In the integral formalism of Barnett and Lothe, with m and n turning about the tangent t, the
// bracket of the core energy is the mean of beta : C : beta, where beta = b (x) m + c (x) n and c
// makes it least. So c does not enter the derivative, and tilting t by d only changes m by
// -(m.d) t and n by -(n.d) t.
#include "plugins/kernels/anisotropic/core_force.hpp"

#include <numbers>

namespace ddforce::anisotropic {

Vec3 line_tension(const Material& material, Index angles, Vec3 line, Vec3 burgers) {
  const Vec3 tangent = normalized(line);
  const double step = std::numbers::pi / static_cast<double>(angles);
  const double cosine = std::cos(step);
  const double sine = std::sin(step);
  Vec3 m = normalized(cross(tangent, std::abs(tangent.x) < 0.7 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  Vec3 gradient;
  for (Index angle = 0; angle < angles; ++angle) {
    const Vec3 n = cross(tangent, m);
    const Stress unrelaxed = material.stress_of(burgers, m);
    const Vec3 c = -material.displacement(n, unrelaxed * n);
    const Stress stress = unrelaxed + material.stress_of(c, n);
    const Vec3 traction = stress * tangent;
    gradient += dot(burgers, stress * m) * tangent -
                2 * (dot(burgers, traction) * m + dot(c, traction) * n);
    m = cosine * m + sine * n;
  }
  return -gradient / static_cast<double>(angles);
}

}  // namespace ddforce::anisotropic
