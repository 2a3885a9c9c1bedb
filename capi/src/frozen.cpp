// The calls on a frozen network.
#include <numeric>

#include "capi/src/networks.hpp"

using namespace ddforce;
using namespace ddforce::capi;

ddf_status ddf_freeze(ddf_context* context) {
  return call_collectively(context, [](Engine& engine) { engine.freeze(engine.network()); });
}

ddf_status ddf_move_segments(ddf_context* context, const double* p1, const double* p2) {
  return call_collectively(context, [&](Engine& engine) {
    NetworkView after = network_of(engine, false);
    after.first = rows<const Vec3>(p1, after.size(), "p1");
    after.second = rows<const Vec3>(p2, after.size(), "p2");
    engine.follow(after, false);
  });
}

ddf_status ddf_move_nodes(ddf_context* context, const double* positions) {
  return call_collectively(context, [&](Engine& engine) {
    NetworkView after = network_of(engine, true);
    after.first = rows<const Vec3>(positions, std::ssize(after.first), "positions");
    engine.follow(after, false);
  });
}

ddf_status ddf_update_segments(ddf_context* context, int64_t count, const double* p1,
                               const double* p2, const double* burgers) {
  return call_collectively(
      context, [&](Engine& engine) { engine.follow(segments_of(count, p1, p2, burgers), true); });
}

ddf_status ddf_update_network(ddf_context* context, int64_t node_count, const double* positions,
                              int64_t segment_count, const int64_t* links, const double* burgers) {
  return call_collectively(context, [&](Engine& engine) {
    engine.follow(nodes_and_links(node_count, positions, segment_count, links, burgers), true);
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
  const std::array sizes{replaced_count, count};
  return ddf_trial_batch(context, 1, sizes.data(), replaced, p1, p2, burgers, nullptr, f1, f2,
                         nullptr);
}

ddf_status ddf_trial_batch(ddf_context* context, int64_t trial_count, const int64_t* sizes,
                           const int64_t* replaced, const double* p1, const double* p2,
                           const double* burgers, const double* core_energies, double* f1,
                           double* f2, ddf_status* statuses) {
  return call_concurrently(context, [&](Engine& engine, bool is_leading) {
    std::vector<Trial> trials;
    Index replaced_count = 0;
    Index count = 0;
    for (const Link size : rows<const Link>(sizes, trial_count, "sizes")) {
      check_count(size[1], "p1");
      check_count(size[0], "replaced");
      const auto so_far = rows<const Index>(replaced, replaced_count += size[0], "replaced");
      trials.push_back({so_far.last(size[0]), count, size[1]});
      check_count(count += size[1], "p1");
    }
    const EndArrays ends(count, f1, f2);
    const TrialResults results = engine.trial_forces(
        {trials, segments_of(count, p1, p2, burgers),
         rows<const double>(core_energies, core_energies != nullptr ? count : 0, "core_energies"),
         statuses != nullptr},
        is_leading);
    for (Index t = 0; t < trial_count; ++t) {
      const bool strays = results.strays[t] >= 0;
      if (statuses != nullptr) statuses[t] = strays ? DDF_MOVED_TOO_FAR : DDF_OK;
      for (Index i = trials[t].first; i < trials[t].first + trials[t].count && !strays; ++i)
        ends.set(i, results.forces[i]);
    }
  });
}

ddf_status ddf_near_pairs(ddf_context* context, int64_t capacity, int64_t* pairs, int64_t* count) {
  return call(context, [&](Engine& engine) {
    const auto room = rows<Link>(pairs, capacity, "pairs");
    hand_over<Link>(engine.near_pairs(), room, count);
  });
}
