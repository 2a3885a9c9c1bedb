#include "tests/parallel/host.hpp"

namespace ddforce::tests {

Numbers Ends::numbers() const {
  Numbers both(6 * first.size());
  for (std::size_t i = 0; i < first.size(); ++i) {
    first[i].store(&both[6 * i]);
    second[i].store(&both[6 * i + 3]);
  }
  return both;
}

Host::Host(const Group& group, const tools::Network& network, Deal deal, const Settings& settings)
    : rows(group.rows(network.segment_count(), deal)),
      group_(group),
      all_segments_(network.segment_count()) {
  set_all({{"tol", text(kTolerance)}, {"core_radius", "2"}, {"threads", "1"}});
  if (!settings.contains("stiffness")) set_all({{"mu", "1"}, {"nu", "0.3"}});
  set_all(settings);
  if (group.communicator != MPI_COMM_NULL) {
    call(ddf_set_communicator, MPI_Comm_c2f(group.communicator));
  }
  if (network.box) set_box(*network.box);
  for (const Index row : rows) {
    p1.push_back(network.positions[network.links[row][0]]);
    p2.push_back(network.positions[network.links[row][1]]);
    burgers.push_back(network.burgers[row]);
  }
  hand_over();
}

void Host::hand_over() {
  call(ddf_set_segments, count(), array_of(p1), array_of(p2), array_of(burgers));
}

Numbers Host::forces() {
  Ends ends(rows.size());
  call(ddf_segment_forces, array_of(ends.first), array_of(ends.second));
  return collect(ends);
}

Numbers Host::collect(const Ends& ends) const {
  return group_.collect(rows, ends.numbers(), all_segments_, 6);
}

Numbers Host::stress_at(const std::vector<Vec3>& points, Deal deal) {
  const std::vector<Index> point_rows = group_.rows(std::ssize(points), deal);
  std::vector<Vec3> mine(point_rows.size());
  std::ranges::transform(point_rows, mine.begin(), [&](Index row) { return points[row]; });
  Numbers stresses(6 * mine.size());
  call(ddf_stress, std::ssize(mine), array_of(mine), stresses.data());
  return group_.collect(point_rows, stresses, std::ssize(points), 6);
}

}  // namespace ddforce::tests
