#include "tools/bench/stepping.hpp"

#include <algorithm>

namespace ddforce::tools {
namespace {

template <class Number, class Row>
Number* numbers_of(std::vector<Row>& rows) {
  return reinterpret_cast<Number*>(rows.data());
}

/// Two segments in a row, tried in place of themselves, all along the network.
void make_trials(Context& context, const Network& network, Index count) {
  for (Index k = 0; k < count; ++k) {
    const Index first = k * (network.segment_count() - 1) / count;
    const Link rows{first, first + 1};
    std::array<std::array<Vec3, 2>, 2> ends;
    std::array<std::array<Vec3, 2>, 2> forces;
    for (const Index i : {0, 1}) {
      for (const Index end : {0, 1}) ends[end][i] = network.positions[network.links[rows[i]][end]];
    }
    context.call(ddf_trial_forces, 2, rows.data(), 2, &ends[0][0].x, &ends[1][0].x,
                 &network.burgers[first].x, &forces[0][0].x, &forces[1][0].x);
  }
}

}  // namespace

Sheet::Cells time_stepping(const Settings& settings, const Network& given, Index rounds) {
  Network network = given;
  Context context;
  context.set_all(settings);
  context.set_box(*network.box);
  std::vector<Vec3> forces(network.positions.size());
  FastestTimes seconds;
  const auto set = [&] { context.set_network(network.positions, network.links, network.burgers); };
  const Index trials = std::min<Index>(network.segment_count() - 1, 1000);
  Index pair_count = 0;
  for (Index round = 0; round <= rounds; ++round) {
    seconds.take("evaluation", [&] {
      set();
      context.node_forces(forces);
    });
    seconds.take("freeze", [&] {
      set();
      context.call(ddf_freeze);
    });
    seconds.take("frozen", [&] { context.node_forces(forces); });
    seconds.take("update", [&] {
      context.call(ddf_update_network, network.node_count(), numbers_of<double>(network.positions),
                   network.segment_count(), numbers_of<Index>(network.links),
                   numbers_of<double>(network.burgers));
    });
    seconds.take("trials", [&] { make_trials(context, network, trials); });
    context.call(ddf_near_pairs, 0, nullptr, &pair_count);
    std::vector<Link> pairs(pair_count);
    context.call(ddf_near_pairs, pair_count, numbers_of<Index>(pairs), &pair_count);
    context.call(ddf_set_group, 0, pair_count, numbers_of<Index>(pairs));
    seconds.take("group", [&] {
      context.call(ddf_add_group_forces, 0, numbers_of<double>(network.positions),
                   numbers_of<double>(forces));
    });
  }
  Sheet::Cells cells{{"step_ms", rounded(1e3 * seconds["evaluation"])}};
  for (const char* name : {"freeze", "frozen", "update"})
    cells.emplace_back(name, rounded(seconds[name] / seconds["evaluation"]));
  cells.emplace_back("trial_us", rounded(1e6 * seconds["trials"] / static_cast<double>(trials)));
  cells.emplace_back("pair_ns", rounded(1e9 * seconds["group"] / static_cast<double>(pair_count)));
  return cells;
}

}  // namespace ddforce::tools
