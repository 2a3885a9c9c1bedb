// The calls within a time step, each timed in turn with a full evaluation.
#pragma once

#include "tools/bench/measure.hpp"
#include "tools/bench/sheet.hpp"

namespace ddforce::tools {

/// The fastest of so many rounds: a freeze, all frozen forces and an update as fractions of an
/// evaluation, a trial at one node in microseconds, and a near pair of a group in nanoseconds.
Sheet::Cells time_stepping(const Settings& settings, const Network& given, Index rounds);

}  // namespace ddforce::tools
