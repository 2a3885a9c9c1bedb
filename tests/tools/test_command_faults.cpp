#include <algorithm>

#include "tests/tools/shell.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE_FIXTURE(Shell,
                  "a user's mistake gives status 2 and one message, and keeps the old output") {
  write("cut.data", sample("junction.data").substr(0, 500));
  write("half.data", edited(sample("junction.data"), "1,0 10.0 -12.5", "1,0 10.0 -30.0"));
  const std::string forces = "forces junction.data" + kMaterial;
  const std::string stress = "stress junction.data" + kMaterial;
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"force junction.data", "got 'force'"},
      {"forces" + kMaterial, "an argument is missing"},
      {"forces junction.data --core-radius 1", "expected a material"},
      {"forces junction.data --mu 1 --nu 0.3", "expected a core radius"},
      {"forces absent.data" + kMaterial, "absent.data: cannot be opened"},
      {"forces cut.data" + kMaterial, "cut.data:"},
      {"forces half.data" + kMaterial, "half the box"},
      {"forces junction.csv --periodic z" + kMaterial, "need --cell"},
      {forces + "extra", "unexpected argument 'extra'"},
      {forces + "--core-raduis 1", "did you mean --core-radius?"},
      {forces + "--nu 0.5", "0.5"},
      {forces + "--core-radius -1", "-1"},
      {forces + "--mu nan", "--mu: expected a finite number, got 'nan'"},
      {forces + "--tol --quiet", "--tol"},
      {forces + "--stiffness 1,2", "expected 3, 5, 21 or 36 values"},
      {forces + "--stiffness 3,1,1", "expected one material"},
      {forces + "--periodic xx", "--periodic: expected xyz"},
      {forces + "--cell 1,0,0,0,1,0,1,1,0", "singular"},
      {forces + "--method multigrid", "multigrid"},
      {forces + "--plugin absent.so", "absent.so"},
      {forces + "--set tol", "expected NAME=VALUE"},
      {forces + "--set toll=1e-3", "toll"},
      {forces + "--repeat 0", "--repeat: expected a whole number from 1"},
      {forces + "--format xml", "text, csv or vtk"},
      {forces + "--report junction.data", "not an input"},
      {forces + "--report absent/report.json", "its folder does not exist"},
      {stress, "got neither"},
      {stress + "--grid 4,4,0", "whole numbers from 1"},
      {stress + "--grid 1e5,1e5,1e5", "at most 1000000000 grid points"},
      {stress + "--points junction.json", "junction.json:"},
      {"generate lines --segments 3", "at least 8"}};
  write("result.txt", "old");
  for (const auto& mistake : mistakes) {
    const Run run = command(mistake.first + " -o result.txt");
    INFO(mistake.first);
    CHECK(run.status == 2);
    CHECK(run.log.starts_with("ddforce: error: "));
    CHECK(std::count(run.log.begin(), run.log.end(), '\n') == 1);
    CHECK_CONTAINS(run.log, mistake.second);
    CHECK(read("result.txt") == "old");
  }
}

TEST_CASE_FIXTURE(Shell, "a Burgers vector that ends at a free node is a warning") {
  write("loose.data", edited(sample("junction.data"), "8.0 1 7", "8.0 1 0"));
  const Run run = command("forces loose.data --periodic none --quiet" + kMaterial);
  CHECK(run.status == 0);
  CHECK(run.log.starts_with("ddforce: warning: loose.data:22: "));
}

TEST_CASE_FIXTURE(Shell, "a write that runs out of room gives status 1 and no short file") {
  write("loops.data", "old");
  const Run full = run("ulimit -f 16; " + kProgram + "generate loops -o loops.data");
  CHECK(full.status == 1);
  CHECK_CONTAINS(full.log, "cannot write loops.data");
  CHECK(read("loops.data") == "old");
  CHECK(run("ls -A | grep part").out.empty());
}

TEST_CASE_FIXTURE(Shell, "a closed pipe gives status 1") {
  const Run closed = run("{ " + kProgram + "generate loops; echo status $? >&2; } | true");
  CHECK_CONTAINS(closed.log, "cannot write standard output");
  CHECK_CONTAINS(closed.log, "status 1");
}

}  // namespace
}  // namespace ddforce::tools
