#include "tests/tools/files.hpp"
#include "tests/tools/fuzz/mutate.hpp"
#include "tests/tools/fuzz/parsers.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE("damaged input is either read soundly or refused with a message") {
  constexpr int kRounds = 2000;
  for (const FuzzedParser& parser : fuzzed_parsers()) {
    const std::string name(parser.name);
    const std::string valid = sample(std::string(parser.sample));
    INFO(name);
    CHECK(accepts(parser, valid));
    std::mt19937 random(1);
    int accepted = 0;
    for (int round = 0; round < kRounds; ++round) {
      const std::string damaged = mutated(valid, random);
      INFO(damaged);
      CHECK_NOTHROW(accepted += accepts(parser, damaged) ? 1 : 0);
    }
    if (name != "cache") CHECK(accepted > 0);  // A checksum lets no damage through.
    CHECK(accepted < kRounds);
  }
}

}  // namespace
}  // namespace ddforce::tools
