// A table that one release stored opens in every later one. The sample is never rewritten: a new
// format adds a sample of its own.
#include "core/cache/table_file.hpp"
#include "tests/tools/files.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE("a table file of format 1 is found and read whole") {
  const TableFile table = read_table_file(DDFORCE_SAMPLES "/tiny.ddft");
  CHECK(table.key == "sample order=3");
  CHECK(std::string(reinterpret_cast<const char*>(table.contents.data()), table.contents.size()) ==
        "sixteen contents");
  CHECK(table_file_name(table.key) == "sample-cc27cb6ad0e3bf59.ddft");
}

}  // namespace
}  // namespace ddforce::tools
