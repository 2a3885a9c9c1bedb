// The functions of the stand-in for ParaDiS. They are a library apart from the test, since the
// linker redirects only calls that go from one object file to another.
#include <cmath>
#include <cstdlib>

#include "Decomp.h"

void CellCharge(Home_t* home) { ++home->calls["far field"]; }
void NodeForce(Home_t* home, int /*request*/) { ++home->calls["forces"]; }
void SetOneNodeForce(Home_t* home, Node_t* /*node*/) { ++home->calls["forces"]; }
void SortNodesForCollision(Home_t* home) { ++home->calls["sort"]; }
void ParadisFinish(Home_t* home) { ++home->calls["finish"]; }
void CorrectionTableInit(Home_t* home) { ++home->calls["tables"]; }
void ReadRijm(Home_t* home) { ++home->calls["tables"]; }
void ReadRijmPBC(Home_t* home) { ++home->calls["tables"]; }
void Rebalance(Home_t* home, int criterion) { home->criterion = criterion; }

Node_t* GetNodeFromTag(Home_t* home, Tag_t tag) {
  return tag.domainID == home->myDomain ? home->nodeKeys.at(tag.index) : nullptr;
}

int GetArmID(const Node_t* node, const Node_t* other) {
  for (int arm = 0; arm < node->numNbrs; ++arm) {
    if (node->nbrTag[arm].index == other->myTag.index) return arm;
  }
  return -1;
}

void ZImage(const Param_t* param, double* line) {
  for (int c = 0; c < 3; ++c) line[c] = std::remainder(line[c], param->Lx);
}

void ZeroNodeForces(Home_t* home, int /*request*/) {
  for (Node_t* node : home->nodeKeys) node->flags = 0;
}

void Fatal(const char* /*text*/) { std::_Exit(EXIT_FAILURE); }
