// Free surfaces against what is known independently.
#include "tests/support/films.hpp"

namespace ddforce::tests {
namespace {

const Settings kFilm{{"surfaces", "z"}};
const Settings kCopper{{"kernel", "anisotropic"}, {"stiffness", "168,121,75"}};

/// At random places on both faces, and beside each node that is on one, over the whole stress.
double traction_error(const Network& network, double tol, const Settings& settings) {
  const Basis& edges = network.box->edges;
  Dice dice(3);
  std::vector<Vec3> points;
  for (Index i = 0; i < 40; ++i)
    points.push_back(edges.combine({dice.between(0, 1), dice.between(0, 1), 1.0 * (i % 2)}));
  const Index at_random = std::ssize(points);
  for (const Vec3 node : network.positions) {
    if (node.z == 0 || node.z == edges[2].z) points.push_back(node + Vec3{0.7, -0.4, 0});
  }
  const std::vector<Stress> found = stress_of(network, points, tol, with(kFilm, settings));
  std::vector<Stress> free = found;
  for (Stress& stress : free) stress[2] = stress[3] = stress[4] = 0;
  const auto random_part = [&](const std::vector<Stress>& all) {
    return std::vector(all.begin(), all.begin() + at_random);
  };
  return std::max(relative_error(found, free),
                  relative_error(random_part(found), random_part(free)));
}

TEST_CASE("the faces carry no traction") {
  CHECK(traction_error(awkward_film(), 1e-3, {}) < 1e-3);
  CHECK(traction_error(awkward_film(), 1e-6, {{"core_radius", "20"}}) < 1e-6);
  CHECK(traction_error(awkward_film(), 1e-2, with(kCopper, {{"core_radius", "4"}})) < 1e-2);
}

TEST_CASE("nor do they with a core of 1e-8 periods, or in a film far wider than it is thick") {
  CHECK(traction_error(awkward_film(5e5), 1e-2, {}) < 1e-2);
  Network wide = awkward_film();
  wide.box->edges[0] = {1e6, 0, 0};
  wide.box->edges[1] = {0, 2e3, 0};
  CHECK(traction_error(wide, 1e-2, {{"core_radius", "4"}}) < 1e-2);
}

/// The force per length, away from the lower face, on a straight line along y at a height. Its
/// copies are far away, and its segments are thousands of times longer than it is deep.
double lift(Vec3 burgers, double height, double thickness, const char* faces) {
  constexpr double kPeriod = 1e6;
  Network network = film(brick({kPeriod, kPeriod, thickness}));
  add_endless_line(network, {10, 0, height}, {0, kPeriod, 0}, 4, burgers);
  return forces_on(network, 1e-3, {{"surfaces", faces}, {"core_radius", "0.5"}})[0].z /
         (kPeriod / 4);
}

TEST_CASE("a screw and an edge below a surface feel an opposite line at their mirror image") {
  const auto near = [](double value) { return doctest::Approx(value).epsilon(2e-3).scale(0); };
  const double screw = kMu / (4 * kPi * 50);
  CHECK(lift({0, 1, 0}, 50, 200, "z-") == near(-screw));
  CHECK(lift({1, 0, 0}, 150, 200, "z+") == near(screw / (1 - kNu)));
  CHECK(lift({0, 0, 1}, 50, 200, "z-") == near(-screw / (1 - kNu)));
  CHECK(lift({0, 1, 0}, 50, 200, "z") == near(-kMu / (4 * 200) / std::tan(kPi * 50 / 200)));
}

TEST_CASE("in a thin film, where images make most of the force, it still meets tol") {
  Network thread = film(brick({400, 400, 100}));
  std::vector<Vec3> nodes;
  for (Index i = 0; i <= 8; ++i) nodes.push_back(static_cast<double>(i) / 8 * Vec3{6, -3, 100});
  add_polyline(thread, nodes, {0.1, 0.6, -0.8}, false);
  Network loop = film(brick({400, 400, 30}));
  add_polyline(loop, {{10, 10, 12}, {150, 20, 18}, {170, 140, 17}, {20, 120, 13}}, {0.6, 0, 0.8});
  for (const Network* network : {&thread, &loop}) {
    const std::vector<Vec3> exact = forces_on(*network, 1e-5, kFilm);
    for (const double tol : {1e-2, 1e-3})
      CHECK(relative_error(forces_on(*network, tol, kFilm), exact) < tol);
  }
}

TEST_CASE("a thick film is two half-spaces") {
  const Basis edges = brick({150, 150, 5000});
  Network lower = film(edges);
  Network upper = film(edges);
  Network both = film(edges);
  for (Network* network : {&lower, &both})
    add_polyline(*network, {{10, 10, 0}, {20, 30, 25}, {50, 20, 0}}, {0.6, 0, 0.8}, false);
  for (Network* network : {&upper, &both})
    add_polyline(*network, {{70, 80, 4995}, {90, 85, 4970}, {60, 110, 4980}}, {0, 1, 0});
  std::vector<Vec3> apart = forces_on(lower, 1e-3, {{"surfaces", "z-"}});
  std::ranges::copy(forces_on(upper, 1e-3, {{"surfaces", "z+"}}), std::back_inserter(apart));
  CHECK(relative_error(forces_on(both, 1e-3, kFilm), apart) < 2e-3);
}

TEST_CASE("an isotropic stiffness, every method and any axis give the same forces") {
  const Network network = awkward_film();
  const std::vector<Vec3> exact = forces_on(network, 1e-4, kFilm);
  const Settings as_crystal{{"kernel", "anisotropic"}, {"stiffness", "175,75,50"}};
  CHECK(relative_error(forces_on(network, 1e-3, with(kFilm, as_crystal)), exact) < 1e-3);
  for (const Settings& method : every_method()) {
    INFO(method.at("method"));
    CHECK(relative_error(forces_on(network, 1e-2, with(kFilm, method)), exact) < 1e-2);
  }

  // A turn that leaves no edge along an axis, with the edges renamed.
  const Basis turn{{Vec3{2, 2, 1} / 3, Vec3{-2, 1, 2} / 3, Vec3{1, -2, 2} / 3}};
  Network turned = network;
  const Basis& edges = network.box->edges;
  const Vec3 origin{900, -400, 70};
  turned.box = Box{origin,
                   {{turn.combine(edges[2]), turn.combine(edges[1]), turn.combine(edges[0])}},
                   {false, true, true}};
  for (Vec3& position : turned.positions) position = origin + turn.combine(position);
  for (Vec3& burgers : turned.burgers) burgers = turn.combine(burgers);
  std::vector<Vec3> back = forces_on(turned, 1e-3, {{"surfaces", "x"}});
  for (Vec3& force : back) force = turn.project(force);
  CHECK(relative_error(back, exact) < 1e-3);
}

TEST_CASE("stiffness times gradient is the stress") {
  const Network network = awkward_film();
  const std::vector<Vec3> points = scattered_points(network, 30);
  Evaluator context(material(1e-3, with(kFilm, {{"core_radius", "4"}})), network);
  std::vector<Basis> gradients(points.size());
  context.call(ddf_gradient, std::ssize(points), reals(points), reals(gradients));
  std::vector<Stress> stress;
  for (const Basis& g : gradients) {
    const double all = 2 * kNu / (1 - 2 * kNu) * (g[0].x + g[1].y + g[2].z);
    stress.push_back(kMu * Stress{{all + 2 * g[0].x, all + 2 * g[1].y, all + 2 * g[2].z,
                                   g[1].z + g[2].y, g[0].z + g[2].x, g[0].y + g[1].x}});
  }
  CHECK(relative_error(stress, context.stress_at(points)) < 2e-3);
}

TEST_CASE("a film has no mean stress, and deep in a half-space there is none at all") {
  Network network = awkward_film();
  add_polyline(network, {{100, 60, 15}, {120, 70, 50}}, {0.6, 0, 0.8}, false);  // with open ends
  const Settings wide_core{{"core_radius", "25"}};
  std::vector<Vec3> points;
  for (Index i = 0; i < 10 * 10 * 16; ++i) {
    const Index row = i / 10 % 10;
    const Index layer = i / 100;
    points.push_back(network.box->edges.combine({i % 10 / 10.0, row / 10.0, (layer + 0.5) / 16}));
  }
  Stress mean;
  double squares = 0;
  for (const Stress& stress : stress_of(network, points, 1e-3, with(kFilm, wide_core))) {
    mean += 1.0 / 1600 * stress;
    squares += norm_squared(stress) / 1600;
  }
  CHECK(std::sqrt(norm_squared(mean) / squares) < 3e-3);

  const auto deep = stress_of(network, {{50, 50, 40}, {50, 50, 600}}, 1e-3,
                              with(wide_core, {{"surfaces", "z-"}}));
  CHECK(std::sqrt(norm_squared(deep[1]) / norm_squared(deep[0])) < 1e-3);
}

}  // namespace
}  // namespace ddforce::tests
