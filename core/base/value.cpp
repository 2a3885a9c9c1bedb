#include "core/base/value.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/names.hpp"

namespace ddforce {
namespace {

std::vector<double> parse_numbers(std::string_view list, std::string_view name) {
  std::vector<double> numbers;
  for (const std::string& word : split(list, ", \t")) {
    const char* const end = word.data() + word.size();
    const char* const start = word.data() + (word.starts_with('+') && word[1] != '-' ? 1 : 0);
    const auto [stop, error] = std::from_chars(start, end, numbers.emplace_back());
    if (error != std::errc() || stop != end) {
      throw Error(DDF_INVALID_ARGUMENT, "'", name, "' expects a number, got '", word, "'");
    }
  }
  return numbers;
}

}  // namespace

Value Value::as(int wanted, std::string_view name) const {
  if (wanted == DDF_OPTION_STRING) {
    if (type == wanted) return *this;
    throw Error(DDF_INVALID_ARGUMENT, "'", name, "' expects a string, got the number ", to_text());
  }
  Value value{wanted, type == DDF_OPTION_STRING ? parse_numbers(string, name) : numbers, {}};
  if (value.numbers.empty() || (wanted != DDF_OPTION_REALS && value.numbers.size() != 1)) {
    throw Error(DDF_INVALID_ARGUMENT, "'", name, "' expects ",
                wanted == DDF_OPTION_REALS ? "a list of numbers" : "one number", ", got '",
                to_text(), "'");
  }
  for (const double number : value.numbers) {
    if (!std::isfinite(number)) {
      throw Error(DDF_INVALID_ARGUMENT, "'", name, "' must be finite, got ", number);
    }
    if (wanted == DDF_OPTION_INT && (number != std::floor(number) || std::abs(number) > 0x1p53)) {
      throw Error(DDF_INVALID_ARGUMENT, "'", name, "' expects an integer, got ", number);
    }
  }
  return value;
}

std::string Value::to_text() const {
  std::string list = string;
  for (const double number : numbers) {
    if (!list.empty()) list += ',';
    const bool whole = type == DDF_OPTION_INT && std::abs(number) <= 0x1p53;
    list += whole ? text(static_cast<std::int64_t>(number)) : text(number);
  }
  return list;
}

const char* type_name(int type) {
  constexpr std::array kNames{"int", "real", "reals", "string"};
  return kNames.at(type);
}

}  // namespace ddforce
