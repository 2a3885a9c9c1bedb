// Seeded damage to a valid file.
#pragma once

#include <array>
#include <random>
#include <string>
#include <string_view>

namespace ddforce::tools {

inline std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::array<std::string_view, 20> kWords{
      "-",  "1e308", "-1e308",   "nan",      "99999999999999999999",
      ",",  ";",     "\n",       "\r",       " ",
      "\"", "#",     "=",        "[",        "]",
      "{",  "}",     "\xFF\xFE", "\xC2\xA0", "0"};
  for (auto edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t place = random() % bytes.size();
    const std::size_t length = 1 + random() % 24;
    switch (random() % 5) {
      case 0:
        bytes[place] = static_cast<char>(random());
        break;
      case 1:
        bytes.erase(place, length);
        break;
      case 2:
        bytes.insert(place, bytes.substr(random() % bytes.size(), length));
        break;
      case 3:
        bytes[place] = static_cast<char>('0' + random() % 10);
        break;
      default:
        bytes.insert(place, kWords[random() % kWords.size()]);
    }
  }
  return bytes;
}

}  // namespace ddforce::tools
