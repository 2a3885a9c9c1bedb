#include "tools/bench/fields.hpp"

#include <cmath>

namespace ddforce::tools {

Sheet::Cells time_fields(const Settings& settings, const Network& network, Index rounds) {
  Context context;
  context.set_all(settings);
  context.set_box(*network.box);
  context.set_network(network.positions, network.links, network.burgers);
  const Index side = std::llround(std::cbrt(4 * static_cast<double>(network.segment_count())));
  const std::vector<Vec3> points = grid_points(*network.box, {side, side, side});
  std::vector<Vec3> forces(network.positions.size());
  std::vector<double> values(9 * points.size());
  double elastic = 0;
  double core = 0;

  FastestTimes times;
  for (Index round = 0; round <= rounds; ++round) {  // the first makes the tables
    times.take("forces", [&] { context.node_forces(forces); });
    times.take("energy", [&] { context.call(ddf_energy, &elastic, &core); });
    times.take("stress",
               [&] { context.call(ddf_stress, std::ssize(points), &points[0].x, values.data()); });
    times.take("gradient", [&] {
      context.call(ddf_gradient, std::ssize(points), &points[0].x, values.data());
    });
  }
  const double timed = elastic;
  context.call(ddf_set_real, "tol", to_real(settings.at("tol")).value_or(0) / 100);
  context.call(ddf_energy, &elastic, &core);
  return {{"energy/forces", rounded(times["energy"] / times["forces"])},
          {"gradient/stress", rounded(times["gradient"] / times["stress"])},
          {"energy_error", rounded(std::abs(timed / elastic - 1))}};
}

}  // namespace ddforce::tools
