// The energy and the gradient, each timed in turn with what it is held against.
#pragma once

#include "tools/bench/measure.hpp"
#include "tools/bench/sheet.hpp"

namespace ddforce::tools {

/// The fastest of so many rounds: the energy as a multiple of the forces, and the gradient as a
/// multiple of the stress, on a grid with about four points for each segment. Then the energy's
/// relative error, against a hundredth of the tolerance.
Sheet::Cells time_fields(const Settings& settings, const Network& network, Index rounds);

}  // namespace ddforce::tools
