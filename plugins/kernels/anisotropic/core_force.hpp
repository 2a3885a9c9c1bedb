// The line tension of a segment's core.
#pragma once

#include "plugins/kernels/anisotropic/material.hpp"

namespace ddforce::anisotropic {

/// Minus the gradient, in the second end, of the length times 4 pi times the pre-logarithmic energy
/// factor. That is a mean around the line, taken over `angles` angles.
Vec3 line_tension(const Material& material, Index angles, Vec3 line, Vec3 burgers);

}  // namespace ddforce::anisotropic
