// The energy, against the forces and against closed forms.
#include "tests/support/refusals.hpp"

namespace ddforce::tests {
namespace {

constexpr Periodicity kPeriodicInZ{false, false, true};
constexpr Periodicity kOpenInX{false, true, true};
constexpr double kEdgeFactor = 1 / (1 - kNu);

const Settings kCrystal{{"kernel", "anisotropic"}, {"stiffness", "168,100,55"}};
const Settings kIsotropicCrystal{{"kernel", "anisotropic"}, {"stiffness", "175,75,50"}};
const std::vector<Settings> kEachFamily{
    kDirect, {{"method", "ewald"}}, {{"method", "lagrange"}, {"depth", "2"}}};

/// The elastic and the core energy.
std::array<double, 2> parts_of(Evaluator& context) {
  std::array<double, 2> parts{};
  context.call(ddf_energy, parts.data(), &parts[1]);
  return parts;
}

double energy_of(const Network& network, double tolerance, const Settings& changes = {}) {
  Evaluator context(material(tolerance, changes), network);
  return parts_of(context)[0];
}

doctest::Approx within(double tolerance, double exact) {
  return doctest::Approx(exact).epsilon(tolerance).scale(0);
}

Network tilt_wall(Periodicity periodic, double spacing, Index lines) {
  Network wall = in_box(brick({2000, lines * spacing, 500}), periodic);
  for (Index i = 0; i < lines; ++i)
    add_endless_line(wall, {0, i * spacing, 0}, {0, 0, 500}, 4, {1, 0, 0});
  return wall;
}

TEST_CASE("the forces are minus the gradient of the energy, elastic and core") {
  constexpr double kStep = 0.5;
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(28, periodic);
    for (const Settings& solid : {Settings{}, kCrystal}) {
      INFO("periodic axes ", axes_name(periodic), solid.empty() ? ", isotropic" : ", a crystal");
      Evaluator context(material(solid.empty() ? 1e-7 : 1e-4, with(solid, {{"core_energy", "7"}})),
                        network);
      const std::vector<Vec3> forces = context.forces();
      // Each node moves along its force, so that their work does not cancel.
      double work = 0;
      for (const Vec3 force : forces) work += kStep * norm(force);
      const auto total_after = [&](double step) {
        Network moved = network;
        for (Index i = 0; i < moved.node_count(); ++i)
          moved.positions[i] += step * normalized(forces[i]);
        context.load(moved);
        const auto [elastic, core] = parts_of(context);
        return elastic + core;
      };
      // A central difference of fourth order.
      const double fall = (8 * (total_after(-kStep) - total_after(kStep)) -
                           (total_after(-2 * kStep) - total_after(2 * kStep))) /
                          12;
      CHECK(fall == within(solid.empty() ? 1e-5 : 2e-3, work));
    }
  }
}

TEST_CASE("the energy of one segment is that of Cai et al.") {
  const Vec3 burgers{0.3, -2, 1.5};
  for (const double length : {0.01, 1.0, 3000.0}) {
    Network segment;
    add_polyline(segment, {{}, {0, 0, length}}, burgers, false);
    const double exact =
        kMu * kEdgeFactor / (4 * kPi) *
        ((norm_squared(burgers) - kNu * square(burgers.z)) * length * std::asinh(length) -
         (3 - kNu) / 2 * square(burgers.z) * (std::hypot(length, 1.0) - 1));
    for (const char* method : {"direct", "ewald"})
      CHECK(energy_of(segment, 1e-6, {{"method", method}}) == within(1e-6, exact));
  }
}

TEST_CASE("the energy of a screw dipole, down to a width within the core") {
  for (const double width : {0.2, 3.0, 70.0}) {
    Network dipole = in_box(brick({100, 100, 100}), kPeriodicInZ);
    add_endless_line(dipole, {}, {0, 0, 100}, 5, {0, 0, 2});
    add_endless_line(dipole, {width, 0, 7}, {0, 0, 100}, 4, {0, 0, -2});
    const double squared = square(width) + 1;
    const double exact = 100 * kMu * 4 / (4 * kPi) * (std::log(squared) + 1 - 1 / squared);
    INFO("a width of ", width);
    for (const Settings& method : kEachFamily)
      CHECK(energy_of(dipole, 1e-4, method) == within(1e-4, exact));
    CHECK(energy_of(dipole, 1e-4, kIsotropicCrystal) == within(1e-4, exact));
  }
}

TEST_CASE("the energy of a prismatic loop, far larger and far smaller than its core") {
  constexpr double kLarge = 300;
  const double large = kMu * kEdgeFactor * kLarge / 2 * (std::log(8 * kLarge) - 1);
  CHECK(energy_of(circular_loop(kLarge, 400, {0, 0, 1}), 1e-4) == within(1e-4, large));

  // Within the core only the area counts. The mean of sin^4 over all directions is 8 / 15, and the
  // spreading function is 15 / (8 pi) at its centre.
  constexpr double kSmall = 0.01;
  const double area = 2 * square(kSmall);
  for (const Settings& solid : {Settings{}, kIsotropicCrystal}) {
    CHECK(energy_of(circular_loop(kSmall, 4, {0, 0, 1}), 1e-3, solid) ==
          within(1e-3, kMu * kEdgeFactor * square(area) / kPi));
  }
}

TEST_CASE("a tilt wall has the energy of Read and Shockley, although it has a net Nye tensor") {
  constexpr double kSpacing = 600;
  const double each_line =
      500 * kMu * kEdgeFactor / (4 * kPi) * (std::log(kSpacing / kPi) + 1 - std::numbers::ln2);
  for (const Settings& method : kEachFamily)
    CHECK(energy_of(tilt_wall(kOpenInX, kSpacing, 2), 1e-4, method) == within(2e-4, 2 * each_line));
  CHECK(energy_of(tilt_wall(kOpenInX, kSpacing, 2), 1e-3, kIsotropicCrystal) ==
        within(1e-3, 2 * each_line));
}

TEST_CASE("the energy keeps tol where many parallel lines nearly cancel") {
  for (const auto& [lines, width] : {std::pair(7, 4.2), std::pair(15, 3.0)}) {
    Network walls = in_box(brick({45, 45, 45}), {true, false, true});
    for (Index i = 0; i < 2 * lines; ++i) {
      const double side = i % 2 == 0 ? 1 : -1;
      add_endless_line(walls, {side * width / 2, 22.5 / lines * (i - i % 2) / 2, 0}, {0, 0, 45}, 11,
                       {side, 0, 0});
    }
    const double exact = energy_of(walls, 1e-5);
    for (const double tolerance : {1e-1, 1e-2}) {
      for (const Settings& method : kEachFamily)
        CHECK(energy_of(walls, tolerance, method) == within(tolerance, exact));
    }
  }
  const Settings zinc{{"kernel", "anisotropic"}, {"stiffness", "161,34,50,61,38"}};
  const Network wall = tilt_wall(kOpenInX, 50, 10);
  CHECK(energy_of(wall, 1e-2, zinc) == within(1e-2, energy_of(wall, 3e-4, zinc)));
}

TEST_CASE("methods agree on the energy in every kind of box, also where lines end") {
  for (const Periodicity periodic : {kOpen, kPeriodicInZ, kOpenInX, kPeriodic}) {
    Network network = sample_network(42, kOpen);
    network.box->periodic = periodic;
    add_polyline(network, {{-90, 10, 20}, {80, -40, 0}, {0, 95, -60}}, {1, 0, 1}, false);
    if (periodic == kPeriodicInZ || periodic == kOpenInX)  // which may have no net content
      add_polyline(network, {{-60, 50, 20}, {30, 135, -60}}, {-1, 0, -1}, false);
    INFO("periodic axes ", axes_name(periodic));
    const double exact = energy_of(network, 1e-7, {{"method", "ewald"}});
    for (const Settings& method : kEachFamily)
      CHECK(energy_of(network, 1e-3, with(method, {{"threads", "2"}})) == within(1e-3, exact));
    if (periodic != kOpen) continue;
    CHECK(energy_of(network, 1e-3, {{"method", "chebyshev"}, {"depth", "2"}}) ==
          within(1e-3, exact));
    const double in_crystal = energy_of(network, 1e-4, with(kCrystal, kDirect));
    for (const Settings& method : kEachFamily)
      CHECK(energy_of(network, 1e-3, with(kCrystal, method)) == within(1e-3, in_crystal));
  }
}

TEST_CASE("with an isotropic stiffness, both kernels give a closed network the same energy") {
  for (const Periodicity periodic : {kOpen, kPeriodic}) {
    const Network network = sample_network(42, periodic);
    CHECK(energy_of(network, 1e-6, kIsotropicCrystal) == within(2e-6, energy_of(network, 1e-6)));
  }
}

TEST_CASE("the energy follows the units, each segment's core energy, and a frozen network") {
  Network loop;
  add_polyline(loop, {{0, 0, 0}, {300, 0, 0}, {300, 400, 0}}, {2, 0, 0});
  const double elastic = energy_of(loop, 1e-6);
  Network larger = loop;
  for (Vec3& position : larger.positions) position = 3 * position;
  CHECK(energy_of(larger, 1e-6, {{"core_radius", "3"}}) == within(1e-6, 3 * elastic));

  Evaluator context(material(1e-6, {{"core_energy", "5"}, {"applied_stress", "1,2,3,4,5,6"}}),
                    loop);
  const std::array brackets{4 * 300.0, 4 * 400 * kEdgeFactor,
                            4 * 500 * (0.36 + 0.64 * kEdgeFactor)};
  CHECK(parts_of(context)[0] == elastic);
  CHECK(parts_of(context)[1] == within(1e-12, 5 * (brackets[0] + brackets[1] + brackets[2])));
  context.call(ddf_set_core_energies, std::array{1.0, 0.0, 3.0}.data());
  CHECK(parts_of(context)[1] == within(1e-12, brackets[0] + 3 * brackets[2]));

  context.call(ddf_freeze);
  loop.positions[1].z += 2;
  context.call(ddf_move_nodes, reals(loop.positions));
  const std::vector<Vec3> forces = context.forces();
  CHECK(parts_of(context)[0] == within(1e-6, energy_of(loop, 1e-6)));
  CHECK(parts_of(context)[0] != within(1e-6, elastic));
  CHECK(context.forces() == forces);
}

TEST_CASE("no network has no energy") { CHECK(energy_of({}, 1e-4, {{"core_energy", "1"}}) == 0); }

TEST_CASE("an energy that diverges is refused, as is a method that cannot give it") {
  CHECK_REFUSED(DDF_UNSUPPORTED, "have a net Burgers vector",
                energy_of(tilt_wall(kPeriodicInZ, 50, 2), 1e-3));
  Network mixed_wall = tilt_wall(kOpenInX, 50, 2);
  for (Vec3& burgers : mixed_wall.burgers) burgers.y = 0.02;
  for (const Settings& solid : {Settings{}, kIsotropicCrystal})
    CHECK_REFUSED(DDF_UNSUPPORTED, "Frank's formula", energy_of(mixed_wall, 1e-2, solid));

  const Network loop = circular_loop(9, 5, {1, 0, 0});
  CHECK_REFUSED(DDF_UNSUPPORTED, "chebyshev, direct, ewald, lagrange",
                energy_of(loop, 1e-3, {{"method", "spherical"}}));
  double elastic = 0;
  CHECK_REFUSED(DDF_INVALID_ARGUMENT, "core",
                Evaluator(material(1e-3), loop).call(ddf_energy, &elastic, nullptr));
}

}  // namespace
}  // namespace ddforce::tests
