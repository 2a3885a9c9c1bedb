// The value of an option or a result: an integer, a real, a list of reals or a string.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ddforce_plugin.h"

namespace ddforce {

struct Value {
  int type = DDF_OPTION_STRING;
  std::vector<double> numbers;
  std::string string;

  static Value integer(double number) { return {DDF_OPTION_INT, {number}, {}}; }
  static Value real(double number) { return {DDF_OPTION_REAL, {number}, {}}; }
  static Value reals(std::vector<double> list) { return {DDF_OPTION_REALS, std::move(list), {}}; }
  static Value word(std::string letters) { return {DDF_OPTION_STRING, {}, std::move(letters)}; }

  /// The same value as another type; text is parsed. `name` is for the message if it does not fit.
  Value as(int wanted, std::string_view name) const;
  std::string to_text() const;
  bool operator==(const Value&) const = default;
};

/// "int", "real", "reals" or "string".
const char* type_name(int type);

}  // namespace ddforce
