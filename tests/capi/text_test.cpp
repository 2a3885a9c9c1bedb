// Users' text stays text: it breaks no listing, and commands no terminal.
#include "core/base/printable.hpp"
#include "tests/support/refusals.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("control characters are spelled out, and all other bytes are kept") {
  CHECK(printable("a\tb\nc\r\x1b[2J\x7f") == "a\\tb\\nc\\r\\x1b[2J\\x7f");
  CHECK(printable("\xc2\x9b and \x9b") == "\\x9b and \\x9b");
  for (const std::string kept : {"C:\\dir", "μ Å 位错 🙂", "Latin-1 \xe9t\xe9", ""})
    CHECK(printable(kept) == kept);

  std::array<char, 4> room{};
  copy_printable("aaμb", room);
  CHECK(std::string(room.data()) == "aa");
}

TEST_CASE("a path with a tab and a newline keeps to its cell in every listing") {
  const ScratchFolder scratch;
  const std::string odd = scratch / "a\tb\nc";
  const std::string spelled = scratch / "a\\tb\\nc";
  std::filesystem::create_directory(odd);
  const std::vector<Context::Row> usual = Context().list("plugins", 0);
  std::filesystem::copy(usual[0][2], odd);

  Evaluator context(material(1e-2, {{"plugin_path", odd}, {"cache_dir", odd}}),
                    sample_network(20, kOpen));
  context.forces();
  const std::vector<Context::Row> plugins = context.list("plugins", 0);
  REQUIRE(plugins.size() == usual.size());
  CHECK(plugins[0].size() == usual[0].size());
  CHECK(plugins[0][2].starts_with(spelled));
  CHECK(context.get("plugin_path") == odd);

  const char* report = nullptr;
  Index damaged = 0;
  context.call(ddf_verify_tables, &report, &damaged);
  const std::vector<Context::Row> verdicts = Context::rows_of(report, 0);
  for (const std::vector<Context::Row>& rows : {verdicts, context.list("tables", 0)}) {
    REQUIRE_FALSE(rows.empty());
    for (const Context::Row& row : rows) CHECK(row[0].starts_with(spelled));
  }
}

TEST_CASE("an escape code in a name reaches neither a message nor the log") {
  Evaluator context(material(1e-2, {{"cache_dir", "/dev/null/\x1b[2J"}}),
                    sample_network(20, kOpen));
  CHECK_REFUSED(DDF_UNKNOWN_NAME, "'\\x1b[2Jtol'", context.set("\x1b[2Jtol", "1"));
  const Warnings warnings(context);
  context.forces();
  CHECK(contains(warnings.lines, "/dev/null/\\x1b[2J"));
}

}  // namespace
}  // namespace ddforce::tests
