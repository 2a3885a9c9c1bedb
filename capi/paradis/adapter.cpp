// Takes over the force calculation of ParaDiS 4.0. No source of ParaDiS changes: the linker options
// in wrap.txt send its calls to the functions at the end of this file.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "host_network.hpp"

// This header of ParaDiS needs its Home.h, which the one above brings.
#include "Decomp.h"

#if defined(ESHELBY) || defined(_ARLFEM) || defined(SPECTRAL) || defined(CALCENERGY)
#error "The ddforce adapter does not serve ESHELBY, _ARLFEM, SPECTRAL or CALCENERGY builds"
#endif

namespace ddforce::paradis {
namespace {

// ParaDiS's own far field is kept only in a build that prints stresses from it.
#ifdef PRINTSTRESS
constexpr bool kKeepsOwnFarField = true;
#else
constexpr bool kKeepsOwnFarField = false;
#endif

/// Collective.
bool in_any_domain(bool holds) {
  int any = holds ? 1 : 0;
#ifdef PARALLEL
  MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD);
#endif
  return any != 0;
}

// ---- The context ----

void set_material(ddf_context* context, const Param_t& param) {
#ifdef ANISOTROPIC
  check(context, ddf_set_reals(context, "stiffness", 36, &param.elasticConstantMatrix[0][0]));
#else
  check(context, ddf_set_real(context, "mu", param.shearModulus));
  check(context, ddf_set_real(context, "nu", param.pois));
#endif
  check(context, ddf_set_real(context, "core_radius", param.rc));
}

/// ParaDiS's free boundaries may lie inside its box. They are the faces for the option "surfaces".
void set_box(ddf_context* context, const Param_t& param) {
  double origin[3] = {param.minSideX, param.minSideY, param.minSideZ};
  double edges[9] = {param.Lx, 0, 0, 0, param.Ly, 0, 0, 0, param.Lz};
  const double lower[3] = {param.xBoundMin, param.yBoundMin, param.zBoundMin};
  const double upper[3] = {param.xBoundMax, param.yBoundMax, param.zBoundMax};
  const int32_t periodic[3] = {param.xBoundType == Periodic, param.yBoundType == Periodic,
                               param.zBoundType == Periodic};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (periodic[axis] != 0 || !(upper[axis] > lower[axis])) continue;
    origin[axis] = lower[axis];
    edges[4 * axis] = upper[axis] - lower[axis];
  }
  check(context, ddf_set_box(context, origin, edges, periodic));
}

Vector periods_of(const Param_t& param) {
  return {param.xBoundType == Periodic ? param.Lx : 0, param.yBoundType == Periodic ? param.Ly : 0,
          param.zBoundType == Periodic ? param.Lz : 0};
}

/// The options in DDFORCE_OPTIONS, as names and values in their order.
std::vector<std::pair<std::string, std::string>> users_options() {
  std::vector<std::pair<std::string, std::string>> options;
  const char* text = std::getenv("DDFORCE_OPTIONS");
  std::istringstream words(text != nullptr ? text : "");
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) {
      throw std::runtime_error("expected NAME=VALUE in DDFORCE_OPTIONS, but got '" + word + "'");
    }
    options.emplace_back(word.substr(0, equals), word.substr(equals + 1));
  }
  return options;
}

/// Comparing the methods can take a second, which is thousands of evaluations of a small network,
/// and in a periodic box it ends with the choice of ewald. Collective.
bool is_small_and_periodic(const Home_t& home) {
  constexpr double kFewNodes = 1000;
  const Vector periods = periods_of(*home.param);
  return !in_any_domain(home.newNodeKeyPtr > kFewNodes / home.numDomains) &&
         std::count(periods.begin(), periods.end(), 0.0) == 0;
}

void set_options(ddf_context* context, const Home_t& home) {
  const Param_t& param = *home.param;
  // Just under the error of ParaDiS's usual Taylor expansion.
  check(context, ddf_set_real(context, "tol", 5e-3));
  // A trial split moves a node by 2 rann. Only trials use the frozen field, so it may start close.
  const double max_move = 2.5 * param.rann;
  check(context, ddf_set_real(context, "max_move", max_move));
  check(context, ddf_set_real(context, "near_radius", std::max(5 * max_move, 2 * param.maxSeg)));
#ifndef _OPENMP
  check(context, ddf_set_int(context, "threads", 1));
#endif
  bool may_choose_method = is_small_and_periodic(home);
  for (const auto& [name, value] : users_options()) {
    check(context, ddf_set_string(context, name.c_str(), value.c_str()));
    for (const char* choice : {"method", "kernel", "order", "depth"}) {
      if (name == choice) may_choose_method = false;
    }
  }
  if (may_choose_method) check(context, ddf_set_string(context, "method", "ewald"));
}

/// Says in ParaDiS's log where its forces come from.
void announce(ddf_context* context) {
  std::string line = std::string("ddforce ") + ddf_version() + " computes the elastic forces:";
  for (const char* name : {"tol", "method", "max_move", "near_radius", "surfaces"}) {
    const char* value = nullptr;
    check(context, ddf_get_string(context, name, &value));
    line += std::string(" ") + name + "=" + value;
  }
  std::puts(line.c_str());
  std::fflush(stdout);
}

struct Session {
  ddf_context* context = nullptr;
  std::unique_ptr<ArmForces> forces;

  void start(const Home_t& home) {
    const Param_t& param = *home.param;
    if (param.useParallelSplitMultiNode != 0) {
      throw std::runtime_error("expected useParallelSplitMultiNode = 0 in the control file");
    }
    if (ddf_create(&context) != DDF_OK) throw std::runtime_error("cannot create a context");
#ifdef PARALLEL
    if (home.numDomains > 1) {
      check(context, ddf_set_communicator(context, MPI_Comm_c2f(MPI_COMM_WORLD)));
    }
#endif
    set_material(context, param);
    set_box(context, param);
    set_options(context, home);
    if (home.myDomain == 0) announce(context);
    forces = std::make_unique<ArmForces>(context, periods_of(param));
  }
};

Session session;

/// Runs work(ArmForces&) on ParaDiS's force timer, and ends the run in ParaDiS's way if it fails.
template <class Work>
void with_forces(Home_t* home, const Work& work) {
  TimerStart(home, CALC_FORCE);
  try {
    if (!session.forces) session.start(*home);
    work(*session.forces);
  } catch (const std::exception& error) {
    // Under MPI, Fatal aborts without flushing, so the reason must be out before it is called.
    std::printf("ddforce: %s\n", error.what());
    std::fflush(stdout);
    Fatal("stopped by ddforce");
  }
  TimerStop(home, CALC_FORCE);
}

// ---- Doing no more than a step needs ----

/// Whether this step's changes of topology could ask this domain for the force on one node. They do
/// so to try cross-slip, to split lines of a hexagonal crystal, and to split nodes of many arms.
bool may_make_trials(const Home_t* home) {
  const Param_t& param = *home->param;
  if (param.enableCrossSlip != 0 || param.materialType == MAT_TYPE_HCP) return true;
  return home->cycle % param.splitMultiNodeFreq == 0 &&
         has_native_node(home, [](const Node_t* node) { return node->numNbrs >= 4; });
}

/// Brings up to date the arms of the nodes that the last step's changes of topology flagged.
void refresh_flagged(Home_t* home, ArmForces& forces) {
  if (!in_any_domain(has_native_node(home, is_flagged))) return;
  const std::vector<Arm> arms = domain_arms(home);
  const auto has_flag = [home](const Arm& arm) {
    return is_flagged(node_of(home, arm.from)) || is_flagged(node_of(home, arm.to));
  };
  std::vector<ArmForce> found =
      home->numDomains == 1 ? forces.update(arms, has_flag) : forces.evaluate(arms);
  const auto is_unwanted = [&](const ArmForce& force) { return !has_flag(force.arm); };
  found.erase(std::remove_if(found.begin(), found.end(), is_unwanted), found.end());
  store(home, found);
}

}  // namespace

// ---- What ParaDiS calls ----

// With --wrap=S, calls of S go to __wrap_S, and __real_S is the original.
#define DDF_WRAP(name, symbol, parameters)           \
  void real_##name parameters asm("__real_" symbol); \
  void name parameters asm("__wrap_" symbol);

// The adapter also works without these, so the link must not fail if they are left out.
#define DDF_WRAP_IF_ASKED(name, symbol, parameters)                        \
  __attribute__((weak)) void real_##name parameters asm("__real_" symbol); \
  void name parameters asm("__wrap_" symbol);

DDF_WRAP(cell_charge, "_Z10CellChargeP5_home", (Home_t*))
DDF_WRAP(node_force, "_Z9NodeForceP5_homei", (Home_t*, int))
DDF_WRAP(sort_for_collision, "_Z21SortNodesForCollisionP5_home", (Home_t*))
DDF_WRAP(one_node_force, "_Z15SetOneNodeForceP5_homeP6Node_t", (Home_t*, Node_t*))
DDF_WRAP(finish, "_Z13ParadisFinishP5_home", (Home_t*))
DDF_WRAP_IF_ASKED(read_correction_table, "_Z19CorrectionTableInitP5_home", (Home_t*))
DDF_WRAP_IF_ASKED(read_cell_table, "_Z8ReadRijmP5_home", (Home_t*))
DDF_WRAP_IF_ASKED(read_image_table, "_Z11ReadRijmPBCP5_home", (Home_t*))
DDF_WRAP_IF_ASKED(rebalance, "_Z9RebalanceP5_homei", (Home_t*, int))

void read_correction_table(Home_t* home) {
  if (kKeepsOwnFarField) real_read_correction_table(home);
}

void read_cell_table(Home_t* home) {
  if (kKeepsOwnFarField) real_read_cell_table(home);
}

void read_image_table(Home_t* home) {
  if (kKeepsOwnFarField) real_read_image_table(home);
}

void cell_charge(Home_t* home) {
  if (kKeepsOwnFarField) real_cell_charge(home);
}

void node_force(Home_t* home, int request) {
  if (home->param->elasticinteraction == 0) return real_node_force(home, request);
  if (home->param->numDLBCycles > 0) return;  // such a cycle only balances the load
  with_forces(home, [&](ArmForces& forces) {
    if (request != FULL) return refresh_flagged(home, forces);
    ZeroNodeForces(home, FULL);  // also clears the nodes' flags
    store(home, forces.evaluate(domain_arms(home)));
  });
}

/// The last call that all domains make together before they change the topology. A lone domain can
/// wait with the freeze for its first trial, but several have to freeze now or never.
void sort_for_collision(Home_t* home) {
  real_sort_for_collision(home);
  if (home->param->elasticinteraction == 0) return;
  with_forces(home, [&](ArmForces& forces) {
    forces.keep(domain_arms(home), ghost_arms(home));
    if (home->numDomains > 1 && in_any_domain(may_make_trials(home))) forces.freeze();
  });
}

void one_node_force(Home_t* home, Node_t* node) {
  if (home->param->elasticinteraction == 0) return real_one_node_force(home, node);
  if (!is_native(home, tag_of(node))) return;
  with_forces(home, [&](ArmForces& forces) {
    if (home->numDomains == 1) forces.freeze();
    store(home, forces.at_node(tag_of(node), arms_of_node(home)));
  });
}

/// The library shares out its work by itself, so every domain's force timer reads about the same.
/// What the domains' sizes still decide is the rest of the step, which goes with their arms.
void rebalance(Home_t* home, int criterion) {
  if (home->param->elasticinteraction == 0 || home->numDomains == 1) {
    return real_rebalance(home, criterion);
  }
  home->cycleForceCalcCount = static_cast<int>(domain_arms(home).size());
  real_rebalance(home, DLB_USE_FORCECALC_COUNT);
}

void finish(Home_t* home) {
  ddf_destroy(session.context);
  session = {};
  real_finish(home);
}

}  // namespace ddforce::paradis

#ifdef PARALLEL
/// ParaDiS calls MPI_Init, after which MPI allows no threads.
extern "C" int __wrap_MPI_Init(int* argc, char*** argv) {
  int provided = 0;
  return MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
}
#endif
