// Users' text, such as names and paths, made safe for a message or for one cell of a listing.
//
// A tab or a newline would break a listing's rows, and an escape code would command the terminal.
// So each control character is spelled out, as \t, \n, \r or \xNN. All other bytes stay as they
// are, whatever their encoding, so that an ordinary path can be used as it is listed.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

namespace ddforce {

/// The first character of a text: a whole UTF-8 sequence if there is one, and otherwise one byte.
inline std::string_view first_character(std::string_view words) {
  const auto lead = static_cast<unsigned char>(words[0]);
  const std::size_t length = lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const std::string_view rest = words.substr(1, length - 1);
  const bool is_whole = rest.size() == length - 1 &&
                        std::ranges::all_of(rest, [](char byte) { return (byte & 0xc0) == 0x80; });
  return words.substr(0, is_whole ? length : 1);
}

/// Those of ASCII, and the codes 0x80 to 0x9f as a lone byte or in UTF-8.
inline bool is_control(std::string_view character) {
  const auto code = static_cast<unsigned char>(character.back());
  const bool is_one_code = character.size() == 1 || character[0] == '\xc2';
  return is_one_code && (code < 0x20 || (code >= 0x7f && code < 0xa0));
}

/// Calls write(piece) for each character, or for its spelling. Allocates nothing.
template <class Write>
void spell_out(std::string_view words, const Write& write) {
  while (!words.empty()) {
    const std::string_view character = first_character(words);
    words.remove_prefix(character.size());
    const auto code = static_cast<unsigned char>(character.back());
    const char* const digits = "0123456789abcdef";
    const std::array hexadecimal{'\\', 'x', digits[code / 16], digits[code % 16]};
    write(!is_control(character) ? character
          : code == '\t'         ? "\\t"
          : code == '\n'         ? "\\n"
          : code == '\r'         ? "\\r"
                                 : std::string_view(hexadecimal.data(), hexadecimal.size()));
  }
}

inline std::string printable(std::string_view words) {
  std::string safe;
  spell_out(words, [&safe](std::string_view piece) { safe += piece; });
  return safe;
}

/// The same into a fixed array, which ends with a zero after the last whole character that fits.
inline void copy_printable(std::string_view words, std::span<char> room) {
  spell_out(words, [&room](std::string_view piece) {
    room = piece.size() < room.size() ? room.subspan(piece.copy(room.data(), piece.size()))
                                      : room.first(1);
  });
  room[0] = 0;
}

/// One line of a listing.
template <class... Cells>
std::string listing_row(std::string_view first, const Cells&... others) {
  return (printable(first) + ... + ('\t' + printable(others))) + '\n';
}

}  // namespace ddforce
