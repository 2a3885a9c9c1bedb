// Reads the arms out of ParaDiS's nodes, and writes forces back into them.
#pragma once

#include <vector>

#include "arm_forces.hpp"

// ParaDiS's headers come last, as they define macros with short names.
#include "Home.h"

namespace ddforce::paradis {

// ---- Reading ----

inline NodeTag tag_of(const Node_t* node) { return {node->myTag.domainID, node->myTag.index}; }

inline Node_t* node_of(Home_t* home, NodeTag tag) {
  Tag_t host_tag;
  host_tag.domainID = tag.first;
  host_tag.index = tag.second;
  return GetNodeFromTag(home, host_tag);
}

inline bool is_native(const Home_t* home, NodeTag tag) { return tag.first == home->myDomain; }

/// Whether ParaDiS has marked the node's forces as out of date.
inline bool is_flagged(const Node_t* node) { return (node->flags & NODE_RESET_FORCES) != 0; }

/// Appends those arms of a node whose other end is known here and passes wanted(NodeTag).
template <class Wanted>
void append_arms(Home_t* home, const Node_t* node, const Wanted& wanted, std::vector<Arm>& arms) {
  for (int i = 0; node != nullptr && i < node->numNbrs; ++i) {
    if (!wanted(NodeTag{node->nbrTag[i].domainID, node->nbrTag[i].index})) continue;
    const Node_t* other = GetNodeFromTag(home, node->nbrTag[i]);
    if (other == nullptr) continue;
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
}

inline ArmsOfNode arms_of_node(Home_t* home) {
  return [home](NodeTag tag) {
    const auto wanted = [&](NodeTag end) { return is_native(home, tag) || is_native(home, end); };
    std::vector<Arm> arms;
    append_arms(home, node_of(home, tag), wanted, arms);
    return arms;
  };
}

/// Every arm with an end in this domain, once.
inline std::vector<Arm> domain_arms(Home_t* home) {
  std::vector<Arm> arms;
  arms.reserve(home->newNodeKeyPtr + home->newNodeKeyPtr / 2);  // enough for nodes of three arms
  for (int i = 0; i < home->newNodeKeyPtr; ++i) {
    const Node_t* node = home->nodeKeys[i];
    const auto wanted = [&](NodeTag end) { return tag_of(node) < end || !is_native(home, end); };
    append_arms(home, node, wanted, arms);
  }
  return arms;
}

/// Every arm between two of the copies that this domain holds of other domains' nodes, once.
inline std::vector<Arm> ghost_arms(Home_t* home) {
  std::vector<Arm> arms;
  for (int i = 0; i < home->ghostNodeCount; ++i) {
    const Node_t* node = home->ghostNodeList[i];
    const auto wanted = [&](NodeTag end) { return tag_of(node) < end && !is_native(home, end); };
    append_arms(home, node, wanted, arms);
  }
  return arms;
}

/// Whether any node of this domain passes test(const Node_t*).
template <class Test>
bool has_native_node(const Home_t* home, const Test& test) {
  for (int i = 0; i < home->newNodeKeyPtr; ++i) {
    if (home->nodeKeys[i] != nullptr && test(home->nodeKeys[i])) return true;
  }
  return false;
}

// ---- Writing ----

/// Core, applied and osmotic forces stay ParaDiS's own, with all its materials' special cases.
inline void add_local_terms(Home_t* home, ArmForce& force) {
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
inline void store_end(Node_t* node, Node_t* other, const Vector& force) {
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

/// Stores elastic forces, with the local terms added, at both ends of their arms.
inline void store(Home_t* home, const std::vector<ArmForce>& forces) {
  for (ArmForce force : forces) {
    Node_t* from = node_of(home, force.arm.from);
    Node_t* to = node_of(home, force.arm.to);
    add_local_terms(home, force);
    store_end(from, to, force.f1);
    store_end(to, from, force.f2);
  }
}

}  // namespace ddforce::paradis
