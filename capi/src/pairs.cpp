// Pairs of segments, and groups of them.
#include "capi/src/networks.hpp"

using namespace ddforce;
using namespace ddforce::capi;

ddf_status ddf_pair_forces(ddf_context* context, int64_t count, const double* points,
                           const double* burgers, double* forces) {
  return call(context, [&](Engine& engine) {
    const auto out = rows<EndForces>(forces, count, "forces", 2);
    std::ranges::copy(engine.pair_forces(rows<const Vec3>(points, count, "points", 4),
                                         rows<const Vec3>(burgers, count, "burgers", 2)),
                      out.begin());
  });
}

ddf_status ddf_find_pairs(ddf_context* context, double radius, int64_t capacity, int64_t* pairs,
                          double* distances, int64_t* count) {
  return call(context, [&](Engine& engine) {
    const auto links = rows<Link>(pairs, capacity, "pairs");
    const auto lengths = rows<double>(distances, capacity, "distances");
    required(count, "count");
    const std::vector<MeasuredPair> found = engine.find_pairs(radius);
    *count = std::ssize(found);
    for (Index k = 0; k < std::min(capacity, *count); ++k) {
      links[k] = {found[k].rows.first, found[k].rows.second};
      lengths[k] = found[k].distance;
    }
  });
}

ddf_status ddf_set_group(ddf_context* context, int64_t group, int64_t count, const int64_t* pairs) {
  return call(context, [&](Engine& engine) {
    network_of(engine, true);
    engine.set_group(group, rows<const Link>(pairs, count, "pairs"));
  });
}

ddf_status ddf_group_by_distance(ddf_context* context, int64_t count, const double* radii) {
  return call(context, [&](Engine& engine) {
    network_of(engine, true);
    engine.group_by_distance(rows<const double>(radii, count, "radii"));
  });
}

ddf_status ddf_group_nodes(ddf_context* context, int64_t group, int64_t capacity, int64_t* nodes,
                           int64_t* count) {
  return call(context, [&](Engine& engine) {
    hand_over(engine.group(group).nodes(), rows<Index>(nodes, capacity, "nodes"), count);
  });
}

ddf_status ddf_add_group_forces(ddf_context* context, int64_t group, const double* positions,
                                double* forces) {
  const auto work = [&](Engine& engine) {
    const NetworkView network = network_of(engine, true);
    const auto places = rows<const Vec3>(positions, std::ssize(network.first), "positions");
    const auto nodes = rows<Vec3>(forces, std::ssize(network.first), "forces");
    if (group == DDF_GROUP_REST) {
      const auto ends = engine.ungrouped_forces(places);
      for (Index i = 0; i < network.size(); ++i) add_at_nodes(network.links[i], ends[i], nodes);
    } else {
      const Engine::SomeForces some = engine.group_forces(group, places);
      for (Index k = 0; k < std::ssize(some.segments); ++k)
        add_at_nodes(network.links[some.segments[k]], some.forces[k], nodes);
    }
  };
  return group == DDF_GROUP_REST ? call_collectively(context, work) : call(context, work);
}
