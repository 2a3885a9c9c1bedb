// libFuzzer's entry point. DDFORCE_FUZZ names the parser; `tools/dev fuzz` builds and runs this.

#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "tests/tools/fuzz/parsers.hpp"

namespace {

const ddforce::tools::FuzzedParser& chosen_parser() {
  const char* name = std::getenv("DDFORCE_FUZZ");
  for (const auto& parser : ddforce::tools::fuzzed_parsers()) {
    if (name != nullptr && parser.name == name) return parser;
  }
  throw std::invalid_argument("expected the name of a parser in DDFORCE_FUZZ");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t count) {
  static const auto& parser = chosen_parser();
  ddforce::tools::accepts(parser, {reinterpret_cast<const char*>(bytes), count});
  return 0;
}
