// The mean of the field over a plane along the faces, which is the wave k = 0.
//
// In an infinite solid a source at the height z' has the mean -P(normal) S(z - z') / (2 area). Here
// P is the kernel's plane wave, and S is the sign, blurred by the core. With free faces,
//   - the parts of lines along the normal add nothing to the mean, so theirs is taken out again;
//   - a constant is added, so that the mean across a film is zero, or that deep in a half-space.
#pragma once

#include "core/field/field.hpp"
#include "core/geometry/body.hpp"
#include "core/plugins/kernel.hpp"

namespace ddforce::surfaces {

/// Adds both corrections along the targets. All segments are in the body's frame. Collective.
void correct_mean_field(Services& services, const Kernel& kernel, const Body& body, double area,
                        double accuracy, std::span<const Segment> sources,
                        std::span<const Segment> targets, FieldRows& moments);

}  // namespace ddforce::surfaces
