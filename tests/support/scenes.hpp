// A material, seeded random numbers and small networks, for tests that go through ddforce.h.
#pragma once

#include <doctest/doctest.h>

#include <numbers>

#include "tests/support/dice.hpp"
#include "tools/conformance/evaluator.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tests {

using namespace tools;

constexpr double kPi = std::numbers::pi;
constexpr double kMu = 50;
constexpr double kNu = 0.3;
constexpr Periodicity kOpen{false, false, false};
constexpr Periodicity kPeriodic{true, true, true};

/// An isotropic material with a core radius of one, on one thread.
inline Settings material(double tolerance, const Settings& changes = {}) {
  return with({{"mu", text(kMu)},
               {"nu", text(kNu)},
               {"core_radius", "1"},
               {"threads", "1"},
               {"tol", text(tolerance)}},
              changes);
}

inline std::vector<Vec3> forces_on(const Network& network, double tolerance,
                                   const Settings& changes = {}) {
  return Evaluator(material(tolerance, changes), network).forces();
}

inline std::vector<Stress> stress_of(const Network& network, const std::vector<Vec3>& points,
                                     double tolerance, const Settings& changes = {}) {
  return Evaluator(material(tolerance, changes), network).stress_at(points);
}

inline const Settings kDirect{{"method", "direct"}};

/// Settings under which each method that is installed really runs its far field.
inline std::vector<Settings> every_method() {
  std::vector<Settings> methods;
  for (const Context::Row& row : Context().list("plugins", 2)) {
    const std::string& name = row[0];
    if (row[1] != "method") continue;
    const bool has_tree = name != "auto" && name != "direct" && name != "ewald";
    methods.push_back({{"method", name}, {"depth", has_tree ? "2" : "-1"}});
  }
  return methods;
}

inline Network in_box(const Basis& edges, Periodicity periodic) {
  Network network;
  network.box = Box{{}, edges, periodic};
  return network;
}

/// Joins the corners in turn, and with `closed` the last to the first.
inline void add_polyline(Network& network, const std::vector<Vec3>& corners, Vec3 burgers,
                         bool closed = true) {
  const Index first = network.node_count();
  const Index count = std::ssize(corners);
  for (Index i = 0; i < count; ++i) {
    network.add_node({0, first + i}, corners[i]);
    if (closed || i + 1 < count) network.add_segment({first + i, first + (i + 1) % count}, burgers);
  }
}

/// A straight line that closes through the periodic faces after `period`.
inline void add_endless_line(Network& network, Vec3 start, Vec3 period, Index segments,
                             Vec3 burgers) {
  std::vector<Vec3> corners(segments);
  for (Index i = 0; i < segments; ++i) corners[i] = start + 1.0 * i / segments * period;
  add_polyline(network, corners, burgers);
}

/// Anticlockwise around the z axis.
inline Network circular_loop(double radius, Index segments, Vec3 burgers) {
  std::vector<Vec3> corners(segments);
  for (Index i = 0; i < segments; ++i) {
    const double angle = 2 * kPi * i / segments;
    corners[i] = {radius * std::cos(angle), radius * std::sin(angle), 0};
  }
  Network network;
  add_polyline(network, corners, burgers);
  return network;
}

/// Loops in an open box, and lines through the faces of any other.
inline Network sample_network(Index segments, const Basis& cell, Periodicity periodic,
                              std::uint64_t seed = 1) {
  return generate({periodic == kOpen ? "loops" : "lines", segments, seed, cell, periodic});
}

inline Network sample_network(Index segments, Periodicity periodic) {
  return sample_network(segments, brick({400, 400, 400}), periodic);
}

/// The rows of an array, as ddforce.h takes them.
template <class Row>
double* reals(std::vector<Row>& rows) {
  return reinterpret_cast<double*>(rows.data());
}
template <class Row>
const double* reals(const std::vector<Row>& rows) {
  return reinterpret_cast<const double*>(rows.data());
}

}  // namespace ddforce::tests
