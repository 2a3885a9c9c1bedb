// What lies outside a free face, and what is refused.
#include "tests/capi/frozen.hpp"
#include "tests/support/films.hpp"

namespace ddforce::tests {
namespace {

const Settings kLoadedFilm{{"surfaces", "z"},
                           {"core_radius", "3"},
                           {"core_energy", "2"},
                           {"applied_stress", "0.1,0,-0.2,0.3,0,0.1"}};

TEST_CASE("a segment that reaches beyond a face shares the force on its part inside") {
  Network beyond = film(brick({200, 200, 80}));
  Network cut = beyond;
  add_polyline(beyond, {{0, 0, -40}, {10, 20, -10}, {50, 20, 30}, {70, 40, 80}}, {0.6, 0, 0.8},
               false);
  add_polyline(cut, {{20, 20, 0}, {50, 20, 30}, {70, 40, 80}}, {0.6, 0, 0.8}, false);
  const std::vector<Vec3> inside = forces_on(cut, 1e-2, kLoadedFilm);
  const std::vector<Vec3> shared{{}, 0.75 * inside[0], 0.25 * inside[0] + inside[1], inside[2]};
  const std::vector<Vec3> found = forces_on(beyond, 1e-2, kLoadedFilm);
  CHECK(relative_error(found, shared) < 1e-6);
  CHECK(found[0] == Vec3{});
}

TEST_CASE("there is no field outside the body, and no force when all lines have left it") {
  Network network = awkward_film();
  const auto stress =
      stress_of(network, {{9, 9, -1e-6}, {9, 9, 0}, {9, 9, 80}, {9, 9, 1e6}}, 1e-2, kLoadedFilm);
  CHECK(norm_squared(stress[0]) + norm_squared(stress[3]) == 0);
  CHECK(stress[1][2] == doctest::Approx(-0.2).epsilon(0.01));
  CHECK(stress[2][3] == doctest::Approx(0.3).epsilon(0.01));
  for (Vec3& position : network.positions) position.z += 100;
  for (const Vec3 force : forces_on(network, 1e-2, kLoadedFilm)) CHECK(force == Vec3{});
}

TEST_CASE("groups of pairs are clipped too, and add up to the whole force with the rest") {
  const Network network = awkward_film();
  Evaluator context(material(1e-2, kLoadedFilm), network);
  const std::vector<Vec3> whole = context.forces();
  const std::array radii{0.0, 40.0};
  context.call(ddf_group_by_distance, std::ssize(radii), radii.data());
  std::vector<Vec3> sum(whole.size());
  for (const Index group : {Index{0}, Index{1}, Index{DDF_GROUP_REST}})
    context.call(ddf_add_group_forces, group, reals(network.positions), reals(sum));
  CHECK(relative_error(sum, whole) < 1e-9);

  const std::vector<Vec3> burgers{{1, 0, 0}, {0.6, 0, 0.8}};
  const auto on_first = [&](const std::vector<Vec3>& ends) {
    std::vector<Vec3> forces(4);
    context.call(ddf_pair_forces, 1, reals(ends), reals(burgers), reals(forces));
    return std::vector{forces[0], forces[1], forces[2] + forces[3]};
  };
  CHECK(relative_error(on_first({{0, 0, 9}, {20, 5, 12}, {9, 15, 20}, {9, 35, -20}}),
                       on_first({{0, 0, 9}, {20, 5, 12}, {9, 15, 20}, {9, 25, 0}})) < 1e-9);
}

TEST_CASE("the estimate of the error knows of the faces") {
  Evaluator context(material(1e-2, kLoadedFilm), awkward_film());
  const double error = context.estimate_error(100);
  CHECK(error > 0);
  CHECK(error < 1e-2);
}

TEST_CASE("other boxes, other faces and what cannot be met are refused with the reason") {
  Network network = awkward_film();
  Evaluator context(material(1e-2, kLoadedFilm), network);
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "one axis", context.set("surfaces", "xz"));
  CHECK(context.get("surfaces") == "z");
  std::array<double, 2> energy{};
  CHECK_REFUSED(DDF_UNSUPPORTED, "surfaces", context.call(ddf_energy, energy.data(), &energy[1]));
  CHECK_REFUSED(DDF_UNSUPPORTED, "1e-08", forces_on(network, 1e-9, kLoadedFilm));
  CHECK_REFUSED(DDF_LIMIT_EXCEEDED, "memory_limit",
                forces_on(network, 1e-3, with(kLoadedFilm, {{"memory_limit", "2000000"}})));
  network.box->periodic = kPeriodic;
  CHECK_REFUSED(DDF_UNSUPPORTED, "z is periodic", forces_on(network, 1e-2, kLoadedFilm));
  network.box->periodic = {true, false, false};
  CHECK_REFUSED(DDF_UNSUPPORTED, "y is open", forces_on(network, 1e-2, kLoadedFilm));
  network.box.reset();
  CHECK_REFUSED(DDF_NOT_READY, "none is set", forces_on(network, 1e-2, kLoadedFilm));
}

}  // namespace
}  // namespace ddforce::tests
