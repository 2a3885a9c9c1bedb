// The limits of the command's input. They lie far above real use, and are checked before anything
// of that size is allocated.
#pragma once

#include <string_view>

#include "core/math/vec3.hpp"

namespace ddforce::tools {

constexpr Index kMaxRows = 1'000'000'000;  ///< Nodes, segments or points.
constexpr Index kMaxArms = 1000;           ///< At one node of a ParaDiS file.
constexpr Index kMaxPeriods = 1000;        ///< That one segment spans.
constexpr Index kMaxFileParts = 1'000'000;
constexpr Index kMaxLineBytes = Index{1} << 20;

/// Throws if `count` rows of `bytes_each` are past kMaxRows, or more than this machine's memory.
void require_room(std::string_view rows, double count, double bytes_each);

}  // namespace ddforce::tools
