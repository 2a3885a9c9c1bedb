// A frozen network near a free face.
#include <numeric>

#include "tests/capi/frozen.hpp"
#include "tests/support/films.hpp"

namespace ddforce::tests {
namespace {

const Settings kStepInFilm = with(step_settings(), {{"surfaces", "z"}, {"tol", "1e-3"}});

TEST_CASE("nodes that move to a face, and through it, feel their images") {
  Network network = film(brick({500, 500, 300}));
  std::vector<Vec3> corners = circular_loop(40, 10, {}).positions;
  for (Vec3& corner : corners) corner += {100, 100, 4.5 + corner.x / 12};
  add_polyline(network, corners, {1, 0, 0});
  add_polyline(network, {{250, 90, -6}, {260, 100, 25}, {290, 100, 30}, {300, 80, 0}}, {0, 1, 0},
               false);
  Evaluator fresh(kStepInFilm, network);
  const auto exact_on = [&](const Network& moved) {
    fresh.load(moved);
    return ends_from(fresh, moved.segment_count(), ddf_segment_forces);
  };
  const Ends before = exact_on(network);
  Frozen frozen(network, kStepInFilm);
  CHECK(relative_error(frozen.all(), before) < 1e-9);
  CHECK(relative_error(Frozen(network, kStepInFilm).part(DDF_PART_ALL), before) < 1e-9);

  // Without its live image, a loop that sinks as a whole would feel no change at all.
  Network sunk = network;
  for (Vec3& position : sunk.positions) position.z -= 3;
  const Ends after = exact_on(sunk);
  const double change = relative_error(before, after);
  CHECK(change > 0.1);

  std::vector<Index> loop(10);
  std::iota(loop.begin(), loop.end(), 0);
  CHECK(relative_error(frozen.trial(loop, sunk, loop), picked(after, loop)) < change / 30);
  frozen.move(sunk);
  const Ends all = frozen.all();
  CHECK(relative_error(all, after) < change / 30);
  CHECK(relative_error(frozen.part(DDF_PART_ALL), all) < 1e-9);
}

}  // namespace
}  // namespace ddforce::tests
