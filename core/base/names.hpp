// Lists of names in messages.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ddforce {

/// "a, b, c", or "none".
std::string join(std::span<const std::string> names);

/// The known name that takes the fewest edits to reach, ignoring case.
std::string nearest_name(std::string_view name, std::span<const std::string> known);

/// The parts of `list` between any of the `separators`; empty parts are left out.
std::vector<std::string> split(std::string_view list, std::string_view separators);

}  // namespace ddforce
