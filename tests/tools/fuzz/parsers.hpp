// An entry point for each parser, shared by libFuzzer and by the seeded test.
#pragma once

#include <span>
#include <string_view>

namespace ddforce::tools {

struct FuzzedParser {
  std::string_view name;
  std::string_view sample;  ///< A valid input in tests/tools/samples.
  /// Throws an Error for input that it refuses, and std::logic_error for a result that is unsound.
  void (*parse)(std::string_view bytes);
};

std::span<const FuzzedParser> fuzzed_parsers();

/// Whether the parser took the bytes. Any failure but a refusal with a message is thrown on.
bool accepts(const FuzzedParser& parser, std::string_view bytes);

}  // namespace ddforce::tools
