#include "tools/formats/words.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ddforce::tools {
namespace {

template <class Number>
std::optional<Number> parse_whole_word(std::string_view word) {
  Number value = 0;
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

}  // namespace

std::string_view trimmed(std::string_view words) {
  while (!words.empty() && is_blank(words.front())) words.remove_prefix(1);
  while (!words.empty() && is_blank(words.back())) words.remove_suffix(1);
  return words;
}

std::string_view without_comment(std::string_view line) {
  return trimmed(line.substr(0, line.find('#')));
}

std::string lower_case(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view words, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; words.remove_prefix(end + 1)) {
    end = words.find(separator);
    parts.push_back(words.substr(0, end));
  }
  return parts;
}

std::vector<std::string_view> fields_of(std::string_view line) {
  std::vector<std::string_view> fields;
  while (!line.empty()) {
    const std::size_t length = std::min(line.find_first_of(" \t,;"), line.size());
    if (length > 0) fields.push_back(line.substr(0, length));
    line.remove_prefix(std::min(length + 1, line.size()));
  }
  return fields;
}

std::vector<std::string_view> first_lines(std::string_view words, std::size_t count) {
  std::vector<std::string_view> lines;
  while (!words.empty() && lines.size() < count) {
    const std::size_t length = std::min(words.find('\n'), words.size());
    const std::string_view line = without_comment(words.substr(0, length));
    if (!line.empty()) lines.push_back(line);
    words.remove_prefix(std::min(length + 1, words.size()));
  }
  return lines;
}

std::string shown(std::string_view word) {
  constexpr std::size_t kLongest = 60;
  std::string printable(word.substr(0, kLongest));
  for (char& c : printable) {
    if (is_blank(c)) c = ' ';
    if (static_cast<unsigned char>(c) > '~') c = '?';
  }
  return "'" + printable + (word.size() > kLongest ? "...'" : "'");
}

std::optional<double> to_real(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  std::optional<double> value = parse_whole_word<double>(word);
  if (!value) {
    const std::size_t exponent = word.find_first_of("dD");
    if (exponent == std::string_view::npos) return std::nullopt;
    std::string respelt(word);
    respelt[exponent] = 'e';
    value = parse_whole_word<double>(respelt);
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<Index> to_integer(std::string_view word) {
  if (const auto value = parse_whole_word<Index>(word)) return value;
  const auto real = to_real(word);
  if (!real || *real != std::floor(*real) || std::abs(*real) > 0x1p53) return std::nullopt;
  return static_cast<Index>(*real);
}

void Words::skip(std::size_t count) {
  while (count < rest_.size() && is_blank(rest_[count])) ++count;
  rest_.remove_prefix(count);
}

std::string_view Words::peek() const {
  std::size_t length = 0;
  while (length < rest_.size() && !is_blank(rest_[length])) ++length;
  return rest_.substr(0, length);
}

std::string_view Words::take() {
  const std::string_view word = peek();
  skip(word.size());
  return word;
}

std::optional<double> Words::take_real() {
  const std::string_view word = peek();
  const auto value = to_real(word);
  if (value) skip(word.size());
  return value;
}

std::optional<Index> Words::take_integer() {
  const std::string_view word = peek();
  const auto value = to_integer(word);
  if (value) skip(word.size());
  return value;
}

std::optional<Vec3> Words::take_vector() {
  Vec3 vector;
  for (Index axis = 0; axis < 3; ++axis) {
    const auto value = take_real();
    if (!value) return std::nullopt;
    vector[axis] = *value;
  }
  return vector;
}

std::optional<Tag> Words::take_tag() {
  const std::size_t comma = rest_.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  Words after(rest_.substr(comma + 1));
  const auto domain = parse_whole_word<Index>(trimmed(rest_.substr(0, comma)));
  const auto index = parse_whole_word<Index>(after.take());
  if (!domain || !index) return std::nullopt;
  *this = after;
  return Tag{*domain, *index};
}

std::string Words::found() const { return empty() ? "the end of the line" : shown(peek()); }

}  // namespace ddforce::tools
