// Seeded random boxes, periodicities, networks, materials and tolerances, with every method.
#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

Network random_network(Dice& dice) {
  const Periodicity periodic{dice.coin(), dice.coin(), dice.coin()};
  const Basis cell = dice.cell(150, 700);
  const char* kind = periodic != kOpen && dice.coin() ? "lines" : "loops";
  const Index segments = 30 + dice.below(50);
  Network network =
      generate({kind, segments, static_cast<std::uint64_t>(dice.below(1000)), cell, periodic});
  // A pinned source, whose ends are open.
  const Vec3 start = cell.combine(dice.in_cube());
  add_polyline(network, {start, start + cell.combine(dice.in_cube(-0.2, 0.2))}, dice.in_cube(),
               false);
  return network;
}

TEST_CASE("every method meets the tolerance in random boxes") {
  for (std::uint32_t seed = 1; seed <= 7; ++seed) {
    Dice dice(seed);
    const Network network = random_network(dice);
    const std::vector<Vec3> points = scattered_points(network, 30);
    const double tolerance = 0.1 * std::pow(0.4, seed - 1);
    const Settings elastic{{"nu", text(dice.between(-0.2, 0.45))},
                           {"core_radius", text(dice.between(0.2, 5))}};
    Evaluator direct(material(tolerance / 30, with(elastic, kDirect)), network);
    const std::vector<Vec3> forces = direct.forces();
    const std::vector<Stress> stress = direct.stress_at(points);
    for (const Settings& method : every_method()) {
      // Its tables for a cell with no symmetry take seconds, so it runs only the first.
      if (method.at("method") == "chebyshev" && seed > 1) continue;
      INFO("seed ", seed, ", ", method.at("method"), ", periodic axes ",
           axes_name(network.box->periodic));
      Evaluator evaluator(material(tolerance, with(elastic, method)), network);
      CHECK(relative_error(evaluator.forces(), forces) <= tolerance);
      CHECK(relative_error(evaluator.stress_at(points), stress) <= tolerance);
    }
  }
}

}  // namespace
}  // namespace ddforce::tests
