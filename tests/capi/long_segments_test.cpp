// Segments longer than half a period, which the option "fold_segments" takes as written.
#include "tests/capi/frozen.hpp"

namespace ddforce::tests {
namespace {

const Settings kAsWritten{{"fold_segments", "0"}};

/// Two opposite lines, each one segment that closes through the faces of a sheared box.
Network dipole_in_whole_periods() {
  const Basis cell{{Vec3{100, 0, 0}, Vec3{10, 90, 0}, Vec3{0, 20, 110}}};
  const Vec3 period = cell[2] + cell[0];
  Network network = in_box(cell, kPeriodic);
  for (const double side : {-1, 1}) {
    const Vec3 start{50 + 20 * side, 50 + 15 * side, 0};
    add_polyline(network, {start, start + period}, {side, 0, 0.3 * side}, false);
  }
  return network;
}

TEST_CASE("a long segment taken as written is the sum of its short parts") {
  const Network whole = dipole_in_whole_periods();
  Network parts = in_box(whole.box->edges, kPeriodic);
  for (Index i = 0; i < whole.segment_count(); ++i) {
    const Vec3 start = whole.positions[2 * i];
    add_endless_line(parts, start, whole.positions[2 * i + 1] - start, 5, whole.burgers[i]);
  }
  const std::vector<Vec3> points = scattered_points(whole, 6);
  const std::vector<Stress> exact = stress_of(parts, points, 1e-5);
  for (const Settings& method : {kDirect, Settings{{"method", "ewald"}}}) {
    CHECK(relative_error(stress_of(whole, points, 1e-4, with(method, kAsWritten)), exact) <= 1e-4);
  }
  CHECK(norm_squared(stress_of(whole, points, 1e-4)[0]) == 0);

  // The force along each line is uniform, so half of it is on each end.
  const std::vector<Vec3> on_parts = forces_on(parts, 1e-6);
  const std::vector<Vec3> on_ends = forces_on(whole, 1e-5, kAsWritten);
  CHECK(norm(on_ends[0] - 2.5 * on_parts[0]) <= 1e-4 * norm(on_ends[0]));
}

TEST_CASE("a frozen network moves its long segments as written") {
  const Network network = dipole_in_whole_periods();
  const Network moved = shaken(network, 0.01);
  const Settings settings = with(step_settings(), kAsWritten);
  Evaluator context(settings, network);
  context.call(ddf_freeze);
  context.call(ddf_move_nodes, reals(moved.positions));
  CHECK(relative_error(context.forces(), Evaluator(settings, moved).forces()) <= 1e-3);
}

}  // namespace
}  // namespace ddforce::tests
