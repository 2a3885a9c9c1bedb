#include "tests/tools/shell.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE_FIXTURE(Shell, "each benchmark prints its rows, with errors within the tolerance") {
  const std::vector<std::pair<std::string, std::size_t>> suites{
      {"methods --method auto,direct --network loops --periodic none", 2},
      {"boxes", 5},
      {"strain", 1},
      {"stepping", 1},
      {"fields", 1},
      {"films", 3},
      {"large --threads 1", 1}};
  for (const auto& [suite, rows] : suites) {
    const Run bench =
        run("'" DDFORCE_BENCH "' " + suite + " --segments 200 --tol 1e-2 --repeat 1 --samples 8");
    INFO(bench.out, bench.log);
    const Run table{bench.status, "#" + bench.out, bench.log};
    const std::vector<double> errors = table.numbers(1);
    CHECK(errors.size() == rows);
    for (const double error : errors) CHECK(error < 1e-2);
  }
  CHECK(run("'" DDFORCE_BENCH "' everything").status == 2);
}

}  // namespace
}  // namespace ddforce::tools
