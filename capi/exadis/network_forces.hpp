// The forces on a host's network, all at once and node by node. This part of the ExaDiS adapter
// knows nothing of ExaDiS, and needs only C++17.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ddforce.h"

namespace ddforce::exadis {

using Vector = std::array<double, 3>;
using Link = std::array<int64_t, 2>;
using Options = std::map<std::string, std::string>;

/// Rows of numbers, as ddforce.h takes them.
template <class Row>
auto* numbers(const std::vector<Row>& rows) {
  return reinterpret_cast<const typename Row::value_type*>(rows.data());
}
template <class Row>
auto* numbers(std::vector<Row>& rows) {
  return reinterpret_cast<typename Row::value_type*>(rows.data());
}

struct Network {
  Vector origin{};
  std::array<Vector, 3> edges{};
  std::array<int32_t, 3> periodic{};
  std::vector<Vector> positions;
  std::vector<Link> links;
  std::vector<Vector> burgers;
};

/// A segment as it is in a configuration that the host is trying.
struct TrialSegment {
  int64_t row;  ///< in the host's arrays
  Link nodes;
  Vector p1;
  Vector p2;
  Vector burgers;
};

/// In units of the Burgers vector of a glissile line.
struct CoreModel {
  double energy = 0;
  double junction_factor = 1;

  double energy_of(const Vector& burgers) const;
};

class NetworkForces {
 public:
  /// Every call throws std::runtime_error with the library's message if that refuses it.
  NetworkForces(const Options& options, CoreModel cores);

  ddf_context* context() const { return context_.get(); }
  /// Throws unless the status, of a call on the context, is DDF_OK.
  void check(ddf_status status) const;

  /// In the order xx, yy, zz, yz, xz, xy.
  void set_applied_stress(const std::array<double, 6>& stress) const;
  /// Turns a crystal's stiffness, with v(box) = rotation v(crystal). A turn too small to matter
  /// within the tolerance is put off, as each one makes new tables.
  void follow_orientation(const std::array<double, 9>& rotation);

  void set_network(Network network);
  const Network& network() const { return network_; }
  std::vector<Vector> node_forces() const;

  void freeze();
  bool is_frozen() const { return is_frozen_; }
  /// Takes a network that differs locally from the frozen one, and keeps the far field.
  void update_network(Network network);

  /// Whether the frozen network has another segment in that row, or none.
  bool differs(const TrialSegment& segment) const;
  /// The force on a node of a configuration of `count` segments. `segments` has, once each, the
  /// node's arms and all that differ from the frozen network. Many threads may call this at once.
  Vector force_in_trial(int64_t node, const std::vector<TrialSegment>& segments,
                        int64_t count) const;

 private:
  void set_core_energies() const;

  std::unique_ptr<ddf_context, void (*)(ddf_context*)> context_;
  CoreModel cores_;
  bool follows_orientation_;
  std::array<double, 9> orientation_{1, 0, 0, 0, 1, 0, 0, 0, 1};
  Network network_;
  bool is_frozen_ = false;
};

}  // namespace ddforce::exadis
