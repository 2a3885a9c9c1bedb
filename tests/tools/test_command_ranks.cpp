// The command under the launcher of each MPI, and where it only inherits a launcher's variables.
#include "tests/tools/shell.hpp"

namespace ddforce::tools {
namespace {

/// Open MPI needs leave to run as root, and with more ranks than cores.
const std::string kLeave =
    "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
    "OMPI_MCA_odls_base_sigkill_timeout=0 "
    "OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
    "OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0 ";

std::vector<std::string> launchers() {
  std::vector<std::string> all{DDFORCE_LAUNCHERS};
  for (std::string& launcher : all) launcher = text(kLeave, "timeout 120 '", launcher, "' ");
  return all;
}

/// Two ranks, with these arguments.
std::string two_ranks(const std::string& first, const std::string& second) {
  return text("-n 1 ", kProgram, first, " : -n 1 ", kProgram, second);
}

void check_one_refusal(const Run& failed, const std::string& naming) {
  INFO(failed.log);
  CHECK(failed.status == 2);
  CHECK(failed.log.find(naming) != std::string::npos);
  CHECK(failed.log.find("ddforce: error") == failed.log.rfind("ddforce: error"));
}

TEST_CASE_FIXTURE(Shell, "several ranks write the same one output") {
  REQUIRE(command("generate lines --segments 200 -o lines.data").status == 0);
  const std::string forces = "forces lines.data --repeat 2" + kMaterial;
  const std::vector<double> alone = command(forces).numbers(3);
  for (const std::string& launcher : launchers()) {
    const Run shared =
        run(launcher + two_ranks(forces, text(forces, "--threads 2 --set simd=auto")));
    CHECK(relative_difference(shared.numbers(3), alone) < 1e-4);
  }
  if (launchers().empty()) return;
  CHECK(relative_difference(run(launchers()[0] + "-n 3 " + kProgram + forces).numbers(3), alone) <
        1e-4);
  // Of five ranks, one gets no segment and two get no point.
  const std::string stress = "stress junction.data --points points.txt --periodic none" + kMaterial;
  CHECK(relative_difference(run(launchers()[0] + "-n 5 " + kProgram + stress).numbers(6),
                            command(stress).numbers(6)) < 1e-4);
}

TEST_CASE_FIXTURE(Shell, "a mistake on one rank ends all, with one message") {
  const std::string forces = "forces junction.data" + kMaterial;
  for (const std::string& launcher : launchers()) {
    check_one_refusal(run(text(launcher, "-n 2 ", kProgram, "forces absent.data", kMaterial)),
                      "absent.data");
    check_one_refusal(run(text(launcher, "-n 2 ", kProgram, "forces --nonsense")), "--nonsense");
    check_one_refusal(run(launcher + two_ranks(forces, text(forces, "--set simd=none"))),
                      "rank 1: simd");
  }
}

TEST_CASE_FIXTURE(Shell, "ranks with different jobs are refused, and run apart on request") {
  write("other.data", read("junction.data"));
  REQUIRE(run("mkdir elsewhere && cp junction.data elsewhere").status == 0);
  const std::string first = "forces junction.data -o first.txt" + kMaterial;
  const std::string second = "forces other.data -o second.txt" + kMaterial;
  for (const std::string& launcher : launchers()) {
    check_one_refusal(run(launcher + two_ranks(first, second)),
                      "rank 1 has 'other.data' where rank 0 has 'junction.data'; pass --no-mpi");
    check_one_refusal(
        run(text(launcher, "-n 1 ", kProgram, first, ": -n 1 env -C elsewhere ", kProgram, first)),
        "--no-mpi");
    CHECK(run("test -e first.txt").status == 1);

    CHECK(run(launcher + two_ranks(text(first, "--no-mpi"), text(second, "--no-mpi"))).status == 0);
    CHECK(run("cat first.txt").numbers(3) == run("cat second.txt").numbers(3));
    CHECK(run("rm first.txt second.txt").status == 0);
  }
}

TEST_CASE_FIXTURE(Shell, "the script of one rank may ask for help and the version") {
  write("ask.sh", text("set -e\n", kProgram, "--version\n", kProgram, "--help\n", kProgram,
                       "forces --help\n"));
  const std::string sample = text(kProgram, "generate single-loop -o sample.data");
  for (const std::string& launcher : launchers()) {
    const Run asked =
        run(text(launcher, "-n 1 ", sample, " : -n 1 sh -c \"sh ask.sh && ", sample, "\""));
    INFO(asked.log);
    CHECK(asked.status == 0);
    CHECK(asked.out == run("sh ask.sh").out);
  }
}

TEST_CASE_FIXTURE(Shell, "the variables of a launcher that MPI does not know are refused") {
  for (const char* variables : {"PMI_RANK=0 PMI_SIZE=2 ", "PMIX_RANK=1 "}) {
    const std::string line = text(kLeave, variables, kProgram, "generate single-loop");
    check_one_refusal(run(line), "--no-mpi");
    CHECK(run(line + " --no-mpi").status == 0);
  }
  CHECK(run(text("PMI_RANK=0 PMI_SIZE=1 ", kProgram, "generate single-loop")).status == 0);
}

}  // namespace
}  // namespace ddforce::tools
