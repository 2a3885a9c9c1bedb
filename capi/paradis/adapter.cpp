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

#include "arm_forces.hpp"

// ParaDiS's headers come last, as they define macros with short names.
#include "Home.h"
#include "Util.h"

#if defined(ESHELBY) || defined(_ARLFEM) || defined(SPECTRAL) || defined(CALCENERGY)
#error "The ddforce adapter does not serve ESHELBY, _ARLFEM, SPECTRAL or CALCENERGY builds"
#endif

namespace ddforce::paradis {
namespace {

// ---- Reading ParaDiS's network ----

NodeTag tag_of(const Node_t* node) { return {node->myTag.domainID, node->myTag.index}; }

Node_t* node_of(Home_t* home, NodeTag tag) {
  Tag_t host_tag;
  host_tag.domainID = tag.first;
  host_tag.index = tag.second;
  return GetNodeFromTag(home, host_tag);
}

bool is_native(const Home_t* home, NodeTag tag) { return tag.first == home->myDomain; }

std::vector<Arm> arms_of(Home_t* home, Node_t* node) {
  std::vector<Arm> arms;
  for (int i = 0; node != nullptr && i < node->numNbrs; ++i) {
    const Node_t* other = GetNodeFromTag(home, node->nbrTag[i]);
    if (other == nullptr) continue;
    if (!is_native(home, tag_of(node)) && !is_native(home, tag_of(other))) continue;
    const bool forward = tag_of(node) < tag_of(other);
    const Node_t* from = forward ? node : other;
    const Node_t* to = forward ? other : node;
    const double sign = forward ? 1 : -1;
    arms.push_back({tag_of(from),
                    tag_of(to),
                    {from->x, from->y, from->z},
                    {to->x, to->y, to->z},
                    {sign * node->burgX[i], sign * node->burgY[i], sign * node->burgZ[i]}});
  }
  return arms;
}

/// Every arm with an end in this domain, once.
std::vector<Arm> domain_arms(Home_t* home) {
  std::vector<Arm> arms;
  for (int i = 0; i < home->newNodeKeyPtr; ++i) {
    Node_t* node = home->nodeKeys[i];
    for (const Arm& arm : arms_of(home, node)) {
      if (arm.from == tag_of(node) || !is_native(home, arm.from)) arms.push_back(arm);
    }
  }
  return arms;
}

// ---- Writing forces back ----

/// Core, applied and osmotic forces stay ParaDiS's own, with all its materials' special cases.
void add_local_terms(Home_t* home, ArmForce& force) {
  Param_t* param = home->param;
  const auto& [x1, y1, z1] = force.arm.p1;
  const auto& [bx, by, bz] = force.arm.burgers;
  Vector line{force.arm.p2[0] - x1, force.arm.p2[1] - y1, force.arm.p2[2] - z1};
  ZImage(param, line.data());
  if (line == Vector{}) return;
  const double x2 = x1 + line[0], y2 = y1 + line[1], z2 = z1 + line[2];
  const double* s = param->appliedStress;
  double applied[3][3] = {{s[0], s[5], s[4]}, {s[5], s[1], s[3]}, {s[4], s[3], s[2]}};

  double f1[3][3] = {}, f2[3][3] = {};  // one row a term
  SelfForce(home, /*coreOnly=*/1, param->shearModulus, param->pois, bx, by, bz, x1, y1, z1, x2, y2,
            z2, param->rc, param->Ecore, f1[0], f2[0]);
  ExtPKForce(applied, bx, by, bz, x1, y1, z1, x2, y2, z2, f1[1], f2[1]);
  if (param->vacancyConcEquilibrium > 0) {
    OsmoticForce(home, x1, y1, z1, x2, y2, z2, bx, by, bz, f1[2], f2[2]);
  }
  for (int c = 0; c < 3; ++c) {
    force.f1[c] += f1[0][c] + f1[1][c] + f1[2][c];
    force.f2[c] += f2[0][c] + f2[1][c] + f2[2][c];
  }
}

/// Sets the force on a node's arm towards `other`, and sums the node's arms again.
void store_end(Node_t* node, Node_t* other, const Vector& force) {
  const int arm = GetArmID(node, other);
  if (arm < 0) return;
  node->armfx[arm] = force[0];
  node->armfy[arm] = force[1];
  node->armfz[arm] = force[2];
  node->fX = node->fY = node->fZ = 0;
  for (int i = 0; i < node->numNbrs; ++i) {
    node->fX += node->armfx[i];
    node->fY += node->armfy[i];
    node->fZ += node->armfz[i];
  }
}

void store(Home_t* home, const std::vector<ArmForce>& forces, bool only_flagged) {
  for (ArmForce force : forces) {
    Node_t* from = node_of(home, force.arm.from);
    Node_t* to = node_of(home, force.arm.to);
    if (only_flagged && ((from->flags | to->flags) & NODE_RESET_FORCES) == 0) continue;
    add_local_terms(home, force);
    store_end(from, to, force.f1);
    store_end(to, from, force.f2);
  }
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

void set_box(ddf_context* context, const Param_t& param) {
  const double origin[3] = {param.minSideX, param.minSideY, param.minSideZ};
  const double edges[9] = {param.Lx, 0, 0, 0, param.Ly, 0, 0, 0, param.Lz};
  const int32_t periodic[3] = {param.xBoundType == Periodic, param.yBoundType == Periodic,
                               param.zBoundType == Periodic};
  check(context, ddf_set_box(context, origin, edges, periodic));
}

void set_options(ddf_context* context, const Param_t& param) {
  // Just under the error of ParaDiS's usual Taylor expansion.
  check(context, ddf_set_real(context, "tol", 5e-3));
  // A trial split moves a node by 2 rann. Only trials use the frozen field, so it may start close.
  const double max_move = 2.5 * param.rann;
  check(context, ddf_set_real(context, "max_move", max_move));
  check(context, ddf_set_real(context, "near_radius", std::max(5 * max_move, 2 * param.maxSeg)));
#ifndef _OPENMP
  check(context, ddf_set_int(context, "threads", 1));
#endif
  const char* text = std::getenv("DDFORCE_OPTIONS");
  std::istringstream words(text != nullptr ? text : "");
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) {
      throw std::runtime_error("expected NAME=VALUE in DDFORCE_OPTIONS, but got '" + word + "'");
    }
    check(context, ddf_set_string(context, word.substr(0, equals).c_str(), &word[equals + 1]));
  }
}

struct Session {
  ddf_context* context = nullptr;
  std::unique_ptr<ArmForces> forces;
  long skipped_nodes = 0;

  void start(const Param_t& param) {
    if (param.useParallelSplitMultiNode != 0) {
      throw std::runtime_error("expected useParallelSplitMultiNode = 0 in the control file");
    }
    if (ddf_create(&context) != DDF_OK) throw std::runtime_error("cannot create a context");
#ifdef PARALLEL
    check(context, ddf_set_communicator(context, MPI_Comm_c2f(MPI_COMM_WORLD)));
#endif
    set_material(context, param);
    set_box(context, param);
    set_options(context, param);
    forces = std::make_unique<ArmForces>(context);
  }
};

Session session;

/// Runs work(ArmForces&) on ParaDiS's force timer, and ends the run in ParaDiS's way if it fails.
template <class Work>
void with_forces(Home_t* home, const Work& work) {
  TimerStart(home, CALC_FORCE);
  try {
    if (!session.forces) session.start(*home->param);
    work(*session.forces);
  } catch (const std::exception& error) {
    Fatal("ddforce: %s", error.what());
  }
  TimerStop(home, CALC_FORCE);
}

}  // namespace

// ---- What ParaDiS calls ----

// With --wrap=S, calls of S go to __wrap_S, and __real_S is the original.
#define DDF_WRAP(name, symbol, parameters)           \
  void real_##name parameters asm("__real_" symbol); \
  void name parameters asm("__wrap_" symbol);

DDF_WRAP(cell_charge, "_Z10CellChargeP5_home", (Home_t*))
DDF_WRAP(node_force, "_Z9NodeForceP5_homei", (Home_t*, int))
DDF_WRAP(sort_for_collision, "_Z21SortNodesForCollisionP5_home", (Home_t*))
DDF_WRAP(one_node_force, "_Z15SetOneNodeForceP5_homeP6Node_t", (Home_t*, Node_t*))
DDF_WRAP(finish, "_Z13ParadisFinishP5_home", (Home_t*))

/// ParaDiS's own far field is not needed.
void cell_charge(Home_t* /*home*/) {}

void node_force(Home_t* home, int request) {
  // Neither line tension alone nor a load-balancing cycle involves elastic forces.
  if (home->param->elasticinteraction == 0 || home->param->numDLBCycles > 0) {
    return real_node_force(home, request);
  }
  with_forces(home, [&](ArmForces& forces) {
    if (request == FULL) ZeroNodeForces(home, FULL);  // also clears the nodes' flags
    const std::vector<Arm> arms = domain_arms(home);
    home->cycleForceCalcCount += static_cast<int>(arms.size());
    store(home, forces.evaluate(arms), /*only_flagged=*/request != FULL);
  });
}

/// The last call that all domains make together before they change the topology.
void sort_for_collision(Home_t* home) {
  real_sort_for_collision(home);
  if (home->param->elasticinteraction == 0) return;
  with_forces(home, [&](ArmForces& forces) { forces.freeze(domain_arms(home)); });
}

void one_node_force(Home_t* home, Node_t* node) {
  if (home->param->elasticinteraction == 0) return real_one_node_force(home, node);
  if (!is_native(home, tag_of(node))) return;
  with_forces(home, [&](const ArmForces& forces) {
    const auto arms = [home](NodeTag tag) { return arms_of(home, node_of(home, tag)); };
    if (const auto result = forces.at_node(tag_of(node), arms)) {
      store(home, *result, /*only_flagged=*/false);
    } else {
      node->flags |= NODE_RESET_FORCES;
      ++session.skipped_nodes;
    }
  });
}

void finish(Home_t* home) {
  if (session.skipped_nodes > 0) {
    std::printf("ddforce: %ld trial nodes of domain %d kept their old forces; raise max_move\n",
                session.skipped_nodes, home->myDomain);
  }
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
