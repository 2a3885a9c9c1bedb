// Words and numbers within a line. Nothing here depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/network/network.hpp"

namespace ddforce::tools {

/// Spaces, tabs and other control characters, such as the end mark of DOS files.
constexpr bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trimmed(std::string_view words);
std::string_view without_comment(std::string_view line);
std::string lower_case(std::string_view word);
std::vector<std::string_view> split(std::string_view words, char separator);
/// The parts between blanks, commas and semicolons.
std::vector<std::string_view> fields_of(std::string_view line);
/// The first `count` lines of a text that hold more than a `#` comment, without their comments.
std::vector<std::string_view> first_lines(std::string_view words, std::size_t count);
inline bool holds(std::string_view whole, std::string_view part) {
  return whole.find(part) != std::string_view::npos;
}

/// For messages: in quotes, shortened, and with only printable characters.
std::string shown(std::string_view word);

/// A finite number, as C or Fortran writes it: "+1.5e3", "1.5D+03".
std::optional<double> to_real(std::string_view word);
/// A whole number, also when written as "2.0" or "1e6".
std::optional<Index> to_integer(std::string_view word);

/// Takes the words of a line one by one. A failed take consumes nothing, so that peek() shows what
/// came instead.
class Words {
 public:
  explicit Words(std::string_view line) : rest_(trimmed(line)) {}

  bool empty() const { return rest_.empty(); }
  std::string_view peek() const;
  std::string_view take();
  std::optional<double> take_real();
  std::optional<Index> take_integer();
  std::optional<Vec3> take_vector();
  /// "domain,index", with or without spaces around the comma.
  std::optional<Tag> take_tag();

  /// The next word or the end of the line, for messages.
  std::string found() const;

 private:
  void skip(std::size_t count);

  std::string_view rest_;
};

}  // namespace ddforce::tools
