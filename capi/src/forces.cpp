// The network, and what is computed on it.
#include <numeric>

#include "capi/src/context.hpp"

using namespace ddforce;
using namespace ddforce::capi;

namespace {

NetworkView segments_of(Index count, const double* p1, const double* p2, const double* burgers) {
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

  void fill(Engine& engine, std::span<const EndForces> forces) const {
    engine.services().team.for_rows(std::ssize(forces), [&](Index i) {
      first[i] = forces[i][0];
      second[i] = forces[i][1];
    });
  }

  std::span<Vec3> first;
  std::span<Vec3> second;
};

NetworkView network_of(const Engine& engine, bool with_nodes) {
  const NetworkView network = engine.network();
  if (network.has_nodes != with_nodes) {
    throw Error(DDF_NOT_READY, "this call needs a network given with ",
                with_nodes ? "ddf_set_network" : "ddf_set_segments");
  }
  return network;
}

}  // namespace

ddf_status ddf_set_box(ddf_context* context, const double* origin, const double* edges,
                       const int32_t* periodic) {
  return call(context, [&](Engine& engine) {
    required(periodic, "periodic");
    engine.set_box(Box(Vec3::from(required(origin, "origin")),
                       Basis::from(required(edges, "edges")),
                       {periodic[0] != 0, periodic[1] != 0, periodic[2] != 0}));
  });
}

ddf_status ddf_set_segments(ddf_context* context, int64_t count, const double* p1, const double* p2,
                            const double* burgers) {
  return call_collectively(
      context, [&](Engine& engine) { engine.set_network(segments_of(count, p1, p2, burgers)); });
}

ddf_status ddf_set_network(ddf_context* context, int64_t node_count, const double* positions,
                           int64_t segment_count, const int64_t* links, const double* burgers) {
  return call_collectively(context, [&](Engine& engine) {
    engine.set_network({rows<const Vec3>(positions, node_count, "positions"),
                        {},
                        rows<const Link>(links, segment_count, "links"),
                        rows<const Vec3>(burgers, segment_count, "burgers"),
                        true});
  });
}

ddf_status ddf_segment_forces(ddf_context* context, double* f1, double* f2) {
  return call_collectively(context, [&](Engine& engine) {
    const EndArrays ends(engine.network().size(), f1, f2);
    ends.fill(engine, engine.forces());
  });
}

ddf_status ddf_node_forces(ddf_context* context, double* forces) {
  return call_collectively(context, [&](Engine& engine) {
    const NetworkView network = network_of(engine, true);
    const auto nodes = rows<Vec3>(forces, std::ssize(network.first), "forces");
    const auto ends = engine.forces();
    std::ranges::fill(nodes, Vec3{});
    for (Index i = 0; i < network.size(); ++i) {
      nodes[network.links[i][0]] += ends[i][0];
      nodes[network.links[i][1]] += ends[i][1];
    }
  });
}

ddf_status ddf_stress(ddf_context* context, int64_t count, const double* points, double* stress) {
  return ddf_field_at(context, kStressField.name, kStressField.components, count, points, stress);
}

ddf_status ddf_field_at(ddf_context* context, const char* name, int64_t components, int64_t count,
                        const double* points, double* values) {
  return call_collectively(context, [&](Engine& engine) {
    rows<double>(values, count, required(name, "name"));
    std::ranges::copy(engine.field_at(name, components, rows<const Vec3>(points, count, "points")),
                      values);
  });
}

ddf_status ddf_estimate_error(ddf_context* context, int64_t samples, double* error) {
  return call_collectively(context, [&](Engine& engine) {
    required(error, "error");
    if (samples < 1) throw Error(DDF_INVALID_ARGUMENT, "samples must be at least 1, got ", samples);
    *error = engine.estimate_error(samples);
  });
}

ddf_status ddf_freeze(ddf_context* context) {
  return call_collectively(context, [](Engine& engine) { engine.freeze(); });
}

ddf_status ddf_move_segments(ddf_context* context, const double* p1, const double* p2) {
  return call_collectively(context, [&](Engine& engine) {
    NetworkView after = network_of(engine, false);
    after.first = rows<const Vec3>(p1, after.size(), "p1");
    after.second = rows<const Vec3>(p2, after.size(), "p2");
    engine.move(after);
  });
}

ddf_status ddf_move_nodes(ddf_context* context, const double* positions) {
  return call_collectively(context, [&](Engine& engine) {
    NetworkView after = network_of(engine, true);
    after.first = rows<const Vec3>(positions, std::ssize(after.first), "positions");
    engine.move(after);
  });
}

ddf_status ddf_subset_forces(ddf_context* context, int32_t parts, int64_t count,
                             const int64_t* indices, double* f1, double* f2) {
  return call(context, [&](Engine& engine) {
    const EndArrays ends(count, f1, f2);
    if ((parts & ~DDF_PART_ALL) != 0) {
      throw Error(DDF_INVALID_ARGUMENT, "parts must combine DDF_PART_* values, got ", parts);
    }
    // One index too many is enough to be refused.
    std::vector<Index> first(indices == nullptr ? std::min(count, engine.network().size() + 1) : 0);
    std::iota(first.begin(), first.end(), 0);
    ends.fill(
        engine,
        engine.subset_forces(
            parts, indices == nullptr ? first : rows<const Index>(indices, count, "indices")));
  });
}

ddf_status ddf_trial_forces(ddf_context* context, int64_t replaced_count, const int64_t* replaced,
                            int64_t count, const double* p1, const double* p2,
                            const double* burgers, double* f1, double* f2) {
  return call(context, [&](Engine& engine) {
    const EndArrays ends(count, f1, f2);
    ends.fill(engine, engine.trial_forces(rows<const Index>(replaced, replaced_count, "replaced"),
                                          segments_of(count, p1, p2, burgers)));
  });
}

ddf_status ddf_near_pairs(ddf_context* context, int64_t capacity, int64_t* pairs, int64_t* count) {
  return call(context, [&](Engine& engine) {
    const auto room = rows<Link>(pairs, capacity, "pairs");
    const std::vector<Link> found = engine.near_pairs();
    *required(count, "count") = std::ssize(found);
    std::copy_n(found.begin(), std::min(found.size(), room.size()), room.begin());
  });
}

ddf_status ddf_pair_forces(ddf_context* context, int64_t count, const double* points,
                           const double* burgers, double* forces) {
  return call(context, [&](Engine& engine) {
    const auto out = rows<EndForces>(forces, count, "forces", 2);
    std::ranges::copy(engine.pair_forces(rows<const Vec3>(points, count, "points", 4),
                                         rows<const Vec3>(burgers, count, "burgers", 2)),
                      out.begin());
  });
}
