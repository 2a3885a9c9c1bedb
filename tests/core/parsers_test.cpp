// The format of table files, and seeded damage to option text.
#include <doctest/doctest.h>

#include "core/cache/table_file.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/tools/fuzz/mutate.hpp"
#include "tests/tools/fuzz/parsers.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("a table file of version 1 stays readable, and is what is written") {
  using namespace std::string_literals;
  const std::string key = "fixture v1 order=3";
  const std::array numbers{1.0, -2.0, 0.5};
  const std::string bytes = "DDFTABLE"s +                          // magic
                            "\x01\0\0\0"s +                        // version
                            "\x04\x03\x02\x01"s +                  // byte order
                            "\x12\0\0\0\0\0\0\0"s +                // bytes of the key
                            "\x18\0\0\0\0\0\0\0"s +                // bytes of the contents
                            "\x64\xce\x5a\x81\x4f\x25\xab\x86"s +  // checksum
                            key + "\0\0\0\0\0\0\xf0\x3f\0\0\0\0\0\0\0\xc0\0\0\0\0\0\0\xe0\x3f"s;
  const ScratchFolder folder;
  write_file(folder / "old", bytes);
  const TableFile table = read_table_file(folder / "old");
  CHECK(table.key == key);
  CHECK(std::ranges::equal(table.contents, std::as_bytes(std::span(numbers))));
  CHECK(table_file_name(key) == "fixture-5851ee7ea49ffbc4.ddft");

  write_table_file(folder / "new", key, table.contents);
  CHECK((read_file(folder / "new") == bytes));
}

TEST_CASE("damaged options are read soundly or refused") {
  for (const tools::FuzzedParser& parser : tools::fuzzed_parsers()) {
    const std::string valid = read_file(std::filesystem::path(DDFORCE_SAMPLES) / parser.sample);
    CHECK(accepts(parser, valid));
    std::mt19937 random(1);
    int taken = 0;
    for (int round = 0; round < 3000; ++round) {
      const std::string damaged = tools::mutated(valid, random);
      INFO(damaged);
      CHECK_NOTHROW(taken += accepts(parser, damaged) && damaged != valid ? 1 : 0);
    }
    CHECK(taken > 0);
  }
}

}  // namespace
}  // namespace ddforce::tests
