// A stand-in for ExaDiS and Kokkos: the few names that the adapter uses, on one serial network.
#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming): the names are the host's.
namespace Kokkos {

struct DefaultExecutionSpace {
  int threads = 1;
  int concurrency() const { return threads; }
};
using DefaultHostExecutionSpace = DefaultExecutionSpace;

template <class Body>
void parallel_for(std::size_t count, const Body& body) {
  for (std::size_t k = 0; k < count; ++k) body(k);
}
inline void fence() {}
[[noreturn]] inline void abort(const char* reason) { throw std::logic_error(reason); }
template <class View>
void resize(View& view, std::size_t size) {
  view.rows.resize(size);
}

}  // namespace Kokkos

namespace ExaDiS {

struct Vec3 {
  double x, y, z;
};
inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }

struct Mat33 {
  std::array<double, 9> by_rows{};

  double xx() const { return by_rows[0]; }
  double xy() const { return by_rows[1]; }
  double xz() const { return by_rows[2]; }
  double yx() const { return by_rows[3]; }
  double yy() const { return by_rows[4]; }
  double yz() const { return by_rows[5]; }
  double zx() const { return by_rows[6]; }
  double zy() const { return by_rows[7]; }
  double zz() const { return by_rows[8]; }
  Vec3 colx() const { return {xx(), yx(), zx()}; }
  Vec3 coly() const { return {xy(), yy(), zy()}; }
  Vec3 colz() const { return {xz(), yz(), zz()}; }
};

enum { FREE_BOUND, PBC_BOUND };

struct Cell {
  int xpbc = FREE_BOUND, ypbc = FREE_BOUND, zpbc = FREE_BOUND;
  Mat33 H;
  Vec3 origin{};

  /// Along the first edge only, which lies along x.
  Vec3 pbc_fold(Vec3 r) const {
    if (xpbc == PBC_BOUND) r.x -= H.xx() * std::floor((r.x - origin.x) / H.xx());
    return r;
  }
};

struct DisNode {
  Vec3 pos, f, v;
};
struct DisSeg {
  int n1, n2;
  Vec3 burg;
};
struct Conn {
  int num = 0;
  std::array<int, 8> seg{};
};

struct SerialDisNet {
  Cell cell;
  std::vector<DisNode> nodes;
  std::vector<DisSeg> segs;

  DisNode* get_nodes() { return nodes.data(); }
  DisSeg* get_segs() { return segs.data(); }
  int number_of_nodes() const { return static_cast<int>(nodes.size()); }
  int number_of_segs() const { return static_cast<int>(segs.size()); }
};
using DeviceDisNet = SerialDisNet;
struct team_handle {};

struct Params {
  double MU, NU, a, maxseg, rann, rtol, nextdt, maxdt;
};

struct System {
  enum { TIMER_FORCE, TIMER_MOBILITY, TIMER_INTEGRATION };
  struct Timer {
    int depth = 0;
    void start() { ++depth; }
    void stop() { --depth; }
  };
  struct Positions {
    std::vector<Vec3> rows;
    Vec3& operator()(std::size_t i) { return rows[i]; }
  };

  SerialDisNet* get_serial_network() { return &net; }
  DeviceDisNet* get_device_network() { return &net; }
  int Nnodes_local() const { return net.number_of_nodes(); }
  int Nsegs_local() const { return net.number_of_segs(); }

  SerialDisNet net;
  Params params{};
  Mat33 extstress;
  struct {
    Mat33 R{{1, 0, 0, 0, 1, 0, 0, 0, 1}};
  } crystal;
  Positions xold;
  double realdt = 0;
  std::array<Timer, 3> timer;
};

struct Module {
  virtual ~Module() = default;
  virtual const char* name() { return "none"; }
};
struct Force : Module {
  virtual void pre_compute(System* system) = 0;
  virtual void compute(System* system, bool zero) = 0;
  virtual Vec3 node_force(System* system, const int& node) = 0;
};
struct Topology : Module {
  virtual void handle(System* system) = 0;
};
struct Integrator : Module {
  virtual void integrate(System* system) = 0;
  virtual void write_restart(FILE* file) = 0;
  virtual void read_restart(FILE* file) = 0;
  double nextdt = 0;
};
struct Mobility : Module {
  virtual void compute(System* system) = 0;
  bool non_linear = false;
};

/// A node's velocity is its force; with a cap, it saturates at that speed.
struct Drag : Mobility {
  Vec3 node_velocity(System* /*system*/, DeviceDisNet* /*net*/, int /*node*/, Vec3 f) const {
    const double scale = cap > 0 ? 1 / std::hypot(1.0, std::hypot(f.x, f.y, f.z) / cap) : 1;
    return {scale * f.x, scale * f.y, scale * f.z};
  }
  void compute(System* system) override {
    for (DisNode& node : system->net.nodes) node.v = node_velocity(system, nullptr, 0, node.f);
  }

  double cap = 0;
  const Drag* mob = this;
};

namespace MobilityType {
struct FCC_0 : Drag {};
using FCC_0B = FCC_0;
using FCC_0_FRIC = FCC_0;
using BCC_0B = FCC_0;
using BCC_NL = FCC_0;
using GLIDE = FCC_0;
}  // namespace MobilityType

}  // namespace ExaDiS
// NOLINTEND(readability-identifier-naming)
