// Reads the options `stiffness`, `orientation` and `miller`.
#pragma once

#include "plugins/kernels/anisotropic/material.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::anisotropic {

/// The stiffness in the frame of the box: symmetric and positive definite, or else refused.
Matrix6 read_stiffness(plugin::Host host);

}  // namespace ddforce::anisotropic
