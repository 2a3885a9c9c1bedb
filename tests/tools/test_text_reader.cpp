#include "tests/tools/files.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

/// Latin-1 text as UTF-16 or UTF-32.
std::string widened(std::string_view narrow, std::size_t unit_bytes, bool big_endian) {
  std::string wide(narrow.size() * unit_bytes, '\0');
  for (std::size_t i = 0; i < narrow.size(); ++i) {
    wide[i * unit_bytes + (big_endian ? unit_bytes - 1 : 0)] = narrow[i];
  }
  return wide;
}

TEST_CASE("every format reads the same in every encoding and line ending") {
  using namespace std::string_literals;
  for (const std::string name :
       {"junction.data", "junction.exadis", "junction.json", "junction.csv"}) {
    const std::string clean = sample(name);
    const std::string windows = edited_all(clean, "\n", "\r\n");
    const std::vector<std::string> savings{windows,
                                           edited_all(clean, "\n", "\r"),
                                           edited_all(clean, "\n", " \n\n\t"),
                                           edited_all(clean, " ", "\t"),
                                           clean.substr(0, clean.size() - 1),
                                           lower_case(clean),
                                           "\xEF\xBB\xBF" + clean,
                                           "\xFF\xFE" + widened(windows, 2, false),
                                           "\xFE\xFF" + widened(clean, 2, true),
                                           "\xFF\xFE\0\0"s + widened(clean, 4, false),
                                           widened(clean, 2, false),
                                           widened(clean, 2, true)};
    for (std::size_t saving = 0; saving < savings.size(); ++saving) {
      INFO(name, ", saving ", saving);
      CHECK(same_lines(network_of(savings[saving]), network_of(clean)));
    }
  }
}

TEST_CASE("comments may be indented and accented, and signs typographic") {
  const std::string clean = sample("junction.data");
  const std::string latin = edited(clean, "0,1 0.25", "   # r\xE9seau\n0,1 0.25");
  for (const std::string& typed :
       {latin, "\xFF\xFE" + widened(latin, 2, false), "# r\xC3\xA9seau\n" + clean,
        edited_all(clean, "-", "\xE2\x88\x92"), edited_all(clean, " ", "\xC2\xA0"),
        clean + "\x1A"}) {
    CHECK(same_lines(network_of(typed), network_of(clean)));
  }
}

TEST_CASE("lines keep their numbers across blocks, wherever a CRLF is split") {
  for (const std::string lead : {"", " ", "  "}) {
    std::string bytes = lead;
    for (int line = 0; line < 50000; ++line) bytes += "a\r\n";
    TextReader reader = TextReader::from_memory("input", bytes);
    Index count = 0;
    for (std::string_view line; reader.next_line(line);) count += trimmed(line) == "a" ? 1 : 0;
    CHECK(count == 50000);
    CHECK(reader.line_number() == 50000);
  }
}

TEST_CASE("numbers are read as C and Fortran write them, and nothing else is") {
  CHECK(to_real("1.0D+03") == 1000.0);
  CHECK(to_real("-2.5d-1") == -0.25);
  CHECK(to_real("+.5") == 0.5);
  CHECK(to_real("1.19e+002") == 119.0);
  CHECK(to_integer("1e6") == 1000000);
  CHECK_FALSE(to_integer("2.5"));
  for (const char* word : {"", "+", "+-1", "1,5", "1.5x", "0x10", "nan", "inf", "1e999", "1d"}) {
    INFO(word);
    CHECK_FALSE(to_real(word));
  }
}

TEST_CASE("what is not a text file is named") {
  using namespace std::string_literals;
  CHECK_CONTAINS(refusal("\x89HDF\r\n"), "got an HDF5 file");
  CHECK_CONTAINS(refusal("\x1F\x8B\x08"), "unpack it");
  CHECK_CONTAINS(refusal("1 2 3\n4 5 6\n7 \0 9"s), "input:3: expected text, got a zero byte");
  CHECK_CONTAINS(refusal("\xFF\xFE"
                         "a\0b"s),
                 "cut off within a UTF-16 character");
  CHECK_CONTAINS(refusal(""), "no segments");
  CHECK_CONTAINS(refusal("\n" + std::string(kMaxLineBytes + 1, '1')),
                 "input:2: the line is longer");
  const Scratch scratch;
  CHECK_CONTAINS(refusal_of([&] { read_network(scratch.path("absent")); }), "cannot be opened");
  CHECK_CONTAINS(refusal_of([&] { read_network(scratch.path("")); }), "directory");
}

}  // namespace
}  // namespace ddforce::tools
