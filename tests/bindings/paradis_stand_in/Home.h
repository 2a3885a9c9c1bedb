// A stand-in for ParaDiS: only the names that the adapter uses, in structures of our own layout.
// Its functions do the least that lets a test see how the adapter treats its host.
#pragma once

#include <map>
#include <string>
#include <vector>

enum { PARTIAL = 1, FULL = 2 };
enum { NODE_RESET_FORCES = 1 };
enum { Periodic, Free };
enum { MAT_TYPE_BCC, MAT_TYPE_HCP };
enum { CALC_FORCE };

struct Tag_t {
  int domainID, index;
};

struct Node_t {
  Tag_t myTag{};
  double x = 0, y = 0, z = 0, fX = 0, fY = 0, fZ = 0;
  int flags = 0, numNbrs = 0;
  std::vector<Tag_t> nbrTag;
  std::vector<double> burgX, burgY, burgZ, armfx, armfy, armfz;
};

struct Param_t {
  double shearModulus = 1, pois = 0.3, rc = 1, Ecore = 0, vacancyConcEquilibrium = 0;
  double appliedStress[6] = {};
  double minSideX = -500, minSideY = -500, minSideZ = -500, Lx = 1000, Ly = 1000, Lz = 1000;
  int xBoundType = Periodic, yBoundType = Periodic, zBoundType = Periodic;
  double xBoundMin = 0, yBoundMin = 0, zBoundMin = 0, xBoundMax = 0, yBoundMax = 0, zBoundMax = 0;
  double rann = 2, maxSeg = 50;
  int elasticinteraction = 1, numDLBCycles = 0, useParallelSplitMultiNode = 0;
  int enableCrossSlip = 0, materialType = MAT_TYPE_BCC, splitMultiNodeFreq = 1;
};

// The tag of this structure is part of the symbols in wrap.txt.
struct _home {
  Param_t* param = nullptr;
  int myDomain = 0, numDomains = 1, cycle = 0, cycleForceCalcCount = 0;
  std::vector<Node_t*> nodeKeys, ghostNodeList;
  int newNodeKeyPtr = 0, ghostNodeCount = 0;

  // What the stand-in saw: how often each of its own functions ran, and how it was told to balance.
  std::map<std::string, int> calls;
  int criterion = -1;
};
using Home_t = _home;

// What the adapter takes over.
void CellCharge(Home_t* home);
void NodeForce(Home_t* home, int request);
void SortNodesForCollision(Home_t* home);
void SetOneNodeForce(Home_t* home, Node_t* node);
void ParadisFinish(Home_t* home);
void CorrectionTableInit(Home_t* home);
void ReadRijm(Home_t* home);
void ReadRijmPBC(Home_t* home);

// What the adapter calls.
Node_t* GetNodeFromTag(Home_t* home, Tag_t tag);
int GetArmID(const Node_t* node, const Node_t* other);
void ZImage(const Param_t* param, double* line);
void ZeroNodeForces(Home_t* home, int request);
inline void TimerStart(Home_t*, int) {}
inline void TimerStop(Home_t*, int) {}

// Ends the process without flushing its output, as an abort under MPI does.
[[noreturn]] void Fatal(const char* text);

// This host has no core, applied or osmotic force.
template <class... Arguments>
void SelfForce(Arguments...) {}
template <class... Arguments>
void ExtPKForce(Arguments...) {}
template <class... Arguments>
void OsmoticForce(Arguments...) {}
