// The whole ParaDiS adapter, linked with its wrap.txt to a stand-in for ParaDiS. This file calls
// the host's functions in the order of a time step, and counts what reaches the library.
#include <doctest/doctest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>

#include "Decomp.h"
#include "ddforce.h"

namespace stand_in {

struct Work {
  int evaluations = 0, freezes = 0;
};
Work work;

// The linker sends the adapter's calls of these two through here as well.
ddf_status real_evaluate(ddf_context*, double*, double*) asm("__real_ddf_segment_forces");
ddf_status evaluate(ddf_context* context, double* f1, double* f2) asm("__wrap_ddf_segment_forces");
ddf_status real_freeze(ddf_context*) asm("__real_ddf_freeze");
ddf_status freeze(ddf_context* context) asm("__wrap_ddf_freeze");

ddf_status evaluate(ddf_context* context, double* f1, double* f2) {
  ++work.evaluations;
  return real_evaluate(context, f1, f2);
}

ddf_status freeze(ddf_context* context) {
  ++work.freezes;
  return real_freeze(context);
}

namespace {

constexpr int kNodes = 60;

/// A run of the host on one circular loop.
struct Run {
  Param_t param;
  Home_t home;
  std::array<Node_t, kNodes> nodes;

  Run() {
    work = {};
    home.param = &param;
    home.newNodeKeyPtr = kNodes;
    for (int i = 0; i < kNodes; ++i) {
      Node_t& node = nodes[i];
      node.myTag = {0, i};
      node.x = 200 * std::cos(2 * std::numbers::pi * i / kNodes);
      node.y = 200 * std::sin(2 * std::numbers::pi * i / kNodes);
      node.numNbrs = 2;
      node.nbrTag = {{0, (i + 1) % kNodes}, {0, (i + kNodes - 1) % kNodes}};
      node.burgX = {1, -1};
      node.burgY = node.burgZ = node.armfx = node.armfy = node.armfz = {0, 0};
      home.nodeKeys.push_back(&node);
    }
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { ParadisFinish(&home); }

  /// A time step, up to its changes of topology.
  void step() {
    CellCharge(&home);
    NodeForce(&home, PARTIAL);
    NodeForce(&home, FULL);
    SortNodesForCollision(&home);
  }

  void move_and_flag(int i, double distance) {
    nodes[i].z += distance;
    nodes[i].flags |= NODE_RESET_FORCES;
  }

  /// How far the force that a node holds is from that of a full evaluation.
  double error_at(int i) {
    const Node_t held = nodes[i];
    NodeForce(&home, FULL);
    const Node_t& exact = nodes[i];
    return std::hypot(held.fX - exact.fX, held.fY - exact.fY, held.fZ - exact.fZ) /
           std::hypot(exact.fX, exact.fY, exact.fZ);
  }
};

/// What a step prints when its output is redirected, and its process then dies without flushing.
std::string output_of_step(const char* options) {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    setenv("DDFORCE_OPTIONS", options, 1);
    Run().step();
    std::_Exit(EXIT_SUCCESS);
  }
  close(ends[1]);
  std::string text;
  for (char c = 0; read(ends[0], &c, 1) == 1;) text += c;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return text;
}

TEST_CASE("steps with no trial and no flagged node only evaluate for the integrator") {
  Run run;
  run.step();
  run.step();
  CHECK(work.evaluations == 2);
  CHECK(work.freezes == 0);
  CHECK(run.home.calls["sort"] == 2);
  CHECK(run.home.calls["forces"] == 0);
}

TEST_CASE("with the option for surfaces, a free boundary inside the box pulls a loop out") {
  setenv("DDFORCE_OPTIONS", "surfaces=z+", 1);
  Run run;
  run.param.zBoundType = Free;
  run.param.zBoundMin = -400;
  run.param.zBoundMax = 10;
  run.step();
  unsetenv("DDFORCE_OPTIONS");
  // Node 0 is on an edge, which is 10 deep, and carries a 60th of the loop.
  const double image_force =
      1 / (4 * std::numbers::pi * 0.7 * 10) * 2 * std::numbers::pi * 200 / 60;
  CHECK(run.nodes[0].fZ == doctest::Approx(image_force).epsilon(0.1).scale(0));
  run.move_and_flag(0, 3);
  SetOneNodeForce(&run.home, run.nodes.data());
  CHECK(run.error_at(0) < 0.01);
}

TEST_CASE("the trials of a step share one freeze, and get new forces however far they go") {
  for (const double distance : {2.0, 40.0}) {
    CAPTURE(distance);
    Run run;
    run.step();
    SetOneNodeForce(&run.home, &run.nodes[30]);
    run.nodes[7].z += distance;
    SetOneNodeForce(&run.home, &run.nodes[7]);
    CHECK(work.freezes == 1);
    CHECK(run.error_at(7) < 5e-3);
  }
}

TEST_CASE("flagged nodes get new forces, from the frozen network if that is cheaper") {
  Run run;
  run.step();
  run.move_and_flag(7, 2);
  int evaluations = 1;
  SUBCASE("nothing is frozen") {}
  SUBCASE("a trial has frozen the network") {
    SetOneNodeForce(&run.home, &run.nodes[30]);
    SUBCASE("little has changed") { evaluations = 0; }
    SUBCASE("another change lies close, but an unchanged arm parts the two") {
      run.move_and_flag(10, -4);
      evaluations = 0;
    }
    SUBCASE("one node has gone far") { run.move_and_flag(20, 40); }
    SUBCASE("much has changed") {
      for (int i = 10; i < kNodes; i += 2) run.move_and_flag(i, 1);
    }
  }
  work = {};
  NodeForce(&run.home, PARTIAL);
  CHECK(work.evaluations == evaluations);
  CHECK(work.freezes == 0);
  CHECK(run.error_at(7) < 1e-3);
}

TEST_CASE("several domains freeze beforehand, but only in steps that can make trials") {
  Run run;
  run.home.numDomains = 2;
  run.step();
  CHECK(work.freezes == 0);
  SUBCASE("cross-slip") { run.param.enableCrossSlip = 1; }
  SUBCASE("a hexagonal crystal") { run.param.materialType = MAT_TYPE_HCP; }
  SUBCASE("a node of four arms, which is split in every other step") {
    Node_t& node = run.nodes[0];
    node.numNbrs = 4;
    node.nbrTag.resize(4, {1, 0});
    for (auto* forces : {&node.armfx, &node.armfy, &node.armfz}) forces->resize(4);
    run.param.splitMultiNodeFreq = 2;
    run.home.cycle = 1;
    run.step();
    run.home.cycle = 2;
  }
  run.step();
  CHECK(work.freezes == 1);
}

TEST_CASE("the host reads tables and computes its far field only if it prints stresses") {
  Run run;
  CorrectionTableInit(&run.home);
  ReadRijm(&run.home);
  ReadRijmPBC(&run.home);
  run.step();
#ifdef PRINTSTRESS
  CHECK(run.home.calls["tables"] == 3);
  CHECK(run.home.calls["far field"] == 1);
#else
  CHECK(run.home.calls["tables"] == 0);
  CHECK(run.home.calls["far field"] == 0);
#endif
}

TEST_CASE("domains are balanced by their arms, and not by the force timer") {
  Run run;
  run.home.numDomains = 2;
  Rebalance(&run.home, DLB_USE_WALLCLK_TIME);
  CHECK(run.home.criterion == DLB_USE_FORCECALC_COUNT);
  CHECK(run.home.cycleForceCalcCount == kNodes);
}

TEST_CASE("a run with line tension alone is left to the host") {
  Run run;
  run.param.elasticinteraction = 0;
  run.home.numDomains = 2;
  run.step();
  SetOneNodeForce(&run.home, &run.nodes[7]);
  Rebalance(&run.home, DLB_USE_WALLCLK_TIME);
  CHECK(run.home.calls["forces"] == 3);
  CHECK(run.home.criterion == DLB_USE_WALLCLK_TIME);
  CHECK(work.evaluations + work.freezes == 0);
}

TEST_CASE("the log names ddforce and its options, or the reason for a refusal") {
  const auto prints = [](const char* options, const std::string& text) {
    return output_of_step(options).find(text) != std::string::npos;
  };
  CHECK(prints("tol=0.01", std::string("ddforce ") + ddf_version() + " computes"));
  CHECK(prints("tol=0.01", "tol=0.01 method=ewald"));
  CHECK(prints("method=direct", "method=direct"));
  CHECK(prints("tol", "ddforce: expected NAME=VALUE in DDFORCE_OPTIONS, but got 'tol'"));
}

}  // namespace
}  // namespace stand_in
