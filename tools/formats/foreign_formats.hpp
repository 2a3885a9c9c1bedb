// Files that ddforce can recognise but does not read. They are refused by name, with what to do
// instead, and not as a faulty table.
#pragma once

#include <optional>
#include <string_view>

namespace ddforce::tools {

/// What a file is, if its name or first bytes show that it is not text.
std::optional<std::string_view> foreign_binary(std::string_view path, std::string_view start);

/// What a text is, if its start shows it to be another program's.
std::optional<std::string_view> foreign_text(std::string_view start);

}  // namespace ddforce::tools
