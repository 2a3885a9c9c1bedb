#include "tests/tools/shell.hpp"

#ifdef DDFORCE_LAUNCHER

namespace ddforce::tools {
namespace {

/// Open MPI needs leave to run as root, and with more ranks than cores.
std::string launcher() {
  return "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
         "OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
         "OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0 '" DDFORCE_LAUNCHER "' ";
}

TEST_CASE_FIXTURE(Shell, "several ranks write the same one output") {
  REQUIRE(command("generate lines --segments 200 -o lines.data").status == 0);
  const std::string forces = "forces lines.data --repeat 2" + kMaterial;
  CHECK(relative_difference(run(launcher() + "-n 3 " + kProgram + forces).numbers(3),
                            command(forces).numbers(3)) < 1e-4);
  // Of five ranks, one gets no segment and two get no point.
  const std::string stress = "stress junction.data --points points.txt --periodic none" + kMaterial;
  CHECK(relative_difference(run(launcher() + "-n 5 " + kProgram + stress).numbers(6),
                            command(stress).numbers(6)) < 1e-4);
}

TEST_CASE_FIXTURE(Shell, "a mistake on one rank ends all, with one message") {
  const std::string forces = kProgram + "forces junction.data" + kMaterial;
  for (const std::string& ranks : {text("-n 2 ", kProgram, "forces absent.data", kMaterial),
                                   text("-n 1 ", forces, " : -n 1 ", forces, " --nu 0.7")}) {
    const Run failed = run(launcher() + ranks);
    INFO(failed.log);
    CHECK(failed.status == 2);
    CHECK(failed.log.find("ddforce: error") != std::string::npos);
    CHECK(failed.log.find("ddforce: error") == failed.log.rfind("ddforce: error"));
  }
}

}  // namespace
}  // namespace ddforce::tools

#endif
