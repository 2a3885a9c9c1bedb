// The library's parser of option text, for the fuzzing set-up of the tools.
#include <stdexcept>

#include "core/base/error.hpp"
#include "core/base/options.hpp"
#include "tests/tools/fuzz/parsers.hpp"

namespace ddforce::tools {
namespace {

void insist(bool holds, const char* what) {
  if (!holds) throw std::logic_error(text("expected that ", what));
}

/// Lines of NAME=VALUE.
void parse_options(std::string_view bytes) {
  Options options;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, bytes.find('\n'));
    bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
    const std::string_view name = line.substr(0, line.find('='));
    options.set(name,
                Value::word(std::string(line.substr(std::min(name.size() + 1, line.size())))));
    insist(!options.set(name, Value::word(options.require(name).to_text())),
           "a value reads back from its text");
  }
}

}  // namespace

std::span<const FuzzedParser> fuzzed_parsers() {
  static constexpr std::array<FuzzedParser, 1> kParsers{
      {{"options", "options.txt", parse_options}}};
  return kParsers;
}

bool accepts(const FuzzedParser& parser, std::string_view bytes) {
  try {
    parser.parse(bytes);
    return true;
  } catch (const Error& error) {
    insist(error.status() != DDF_INTERNAL_ERROR && *error.what() != 0, "a refusal has a reason");
    return false;
  }
}

}  // namespace ddforce::tools
