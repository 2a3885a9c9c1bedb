// The host's arrays of a network, and of the forces on it.
#pragma once

#include "capi/src/context.hpp"

namespace ddforce::capi {

inline NetworkView nodes_and_links(Index node_count, const double* positions, Index segment_count,
                                   const int64_t* links, const double* burgers) {
  return {rows<const Vec3>(positions, node_count, "positions"),
          {},
          rows<const Link>(links, segment_count, "links"),
          rows<const Vec3>(burgers, segment_count, "burgers"),
          true};
}

inline NetworkView segments_of(Index count, const double* p1, const double* p2,
                               const double* burgers) {
  return {rows<const Vec3>(p1, count, "p1"),
          rows<const Vec3>(p2, count, "p2"),
          {},
          rows<const Vec3>(burgers, count, "burgers"),
          false};
}

/// The host's two arrays, checked before any work is done.
struct EndArrays {
  EndArrays(Index count, double* f1, double* f2)
      : first(rows<Vec3>(f1, count, "f1")), second(rows<Vec3>(f2, count, "f2")) {}

  void set(Index i, const EndForces& forces) const {
    first[i] = forces[0];
    second[i] = forces[1];
  }
  void fill(Engine& engine, std::span<const EndForces> forces) const {
    engine.services().team.for_rows(std::ssize(forces), [&](Index i) { set(i, forces[i]); });
  }

  std::span<Vec3> first;
  std::span<Vec3> second;
};

inline NetworkView network_of(const Engine& engine, bool with_nodes) {
  const NetworkView network = engine.network();
  if (network.has_nodes != with_nodes) {
    throw Error(DDF_NOT_READY, "this call needs a network given with ",
                with_nodes ? "ddf_set_network" : "ddf_set_segments");
  }
  return network;
}

inline void add_at_nodes(const Link& link, const EndForces& forces, std::span<Vec3> nodes) {
  nodes[link[0]] += forces[0];
  nodes[link[1]] += forces[1];
}

/// For the calls that write at most a capacity of rows, and how many there are.
template <class Row>
void hand_over(std::span<const Row> found, std::span<Row> room, int64_t* count) {
  *required(count, "count") = std::ssize(found);
  std::copy_n(found.begin(), std::min(found.size(), room.size()), room.begin());
}

}  // namespace ddforce::capi
