// Straight lines and a prismatic loop, against Cai et al. 2006 and Hirth and Lothe.
#include <complex>

#include "tests/support/scenes.hpp"

namespace ddforce::tests {
namespace {

const std::vector<Vec3> kAroundLine{{0, 0, 5},    {0.3, -0.4, 0}, {2, 1, 17},
                                    {-7, 12, 50}, {40, -3, 99},   {-150, -220, -30}};

Network line_along_z(Vec3 burgers, const Basis& edges, Periodicity periodic) {
  Network network = in_box(edges, periodic);
  add_endless_line(network, {}, edges[2], 5, burgers);
  return network;
}

template <class Formula>
void check_formula(const Network& network, const std::vector<Vec3>& points, const Formula& formula,
                   double tolerance, const Settings& changes = {}) {
  std::vector<Stress> exact(points.size());
  std::ranges::transform(points, exact.begin(), formula);
  CHECK(relative_error(stress_of(network, points, tolerance, changes), exact) <= tolerance);
}

Stress screw_stress(Vec3 x) {
  const double squared = square(x.x) + square(x.y) + 1;
  const double size = kMu / (2 * kPi * squared) * (1 + 1 / squared);
  return {{0, 0, 0, size * x.x, -size * x.y, 0}};
}

TEST_CASE("the stress of a screw dislocation") {
  check_formula(line_along_z({0, 0, 1}, brick({100, 100, 100}), {false, false, true}), kAroundLine,
                screw_stress, 1e-6);
}

TEST_CASE("the stress of an edge dislocation") {
  const auto edge = [](Vec3 p) {
    const double squared = square(p.x) + square(p.y) + 1;
    return kMu / (2 * kPi * (1 - kNu) * squared) *
           Stress{{-p.y * (1 + 2 * (square(p.x) + 1) / squared),
                   p.y * (1 - 2 * (square(p.y) + 1) / squared), -2 * kNu * p.y * (1 + 1 / squared),
                   0, 0, p.x * (1 - 2 * square(p.y) / squared)}};
  };
  check_formula(line_along_z({1, 0, 0}, brick({100, 100, 100}), {false, false, true}), kAroundLine,
                edge, 1e-6);
}

TEST_CASE("like screws repel") {
  Network pair = line_along_z({0, 0, 1}, brick({100, 100, 100}), {false, false, true});
  add_endless_line(pair, {12, 0, 3}, {0, 0, 100}, 5, {0, 0, 1});
  const Vec3 push{20 * screw_stress({12, 0, 0})[3], 0, 0};
  std::vector<Vec3> exact(10, push);
  std::fill_n(exact.begin(), 5, -push);
  CHECK(push.x > 0);
  CHECK(relative_error(forces_on(pair, 1e-6), exact) <= 1e-6);
}

TEST_CASE("the stress of a wall of screws is mu b / 2D coth(pi (x + i y) / D)") {
  const auto wall = [](Vec3 p) {
    const auto sum = kMu / (2 * 400) / std::tanh(kPi / 400 * std::complex(p.x, p.y));
    return Stress{{0, 0, 0, sum.real(), sum.imag(), 0}};
  };
  // The core changes a screw's stress by (a / r)^4.
  check_formula(line_along_z({0, 0, 1}, brick({400, 400, 300}), {false, true, true}),
                {{60, 10, 0}, {-20, 170, 40}, {300, -90, 7}, {-2500, 50, 0}}, wall, 1e-5);
}

TEST_CASE("the stress of a lattice of like screws is its Fourier series without k = 0") {
  const auto series = [](Vec3 p) {
    Stress sum;
    for (int m = 0; m <= 30; ++m) {
      for (int n = m == 0 ? 1 : -36; n <= 36; ++n) {
        const Vec3 k = 2 * kPi * Vec3{m / 10.0, n / 12.0, 0};
        // The core's transform is k^2 K_2(k) / 2, and the modes k and -k are alike.
        const double size = kMu / 120 * std::cyl_bessel_k(2, norm(k)) * std::sin(dot(k, p));
        sum += size * Stress{{0, 0, 0, k.x, -k.y, 0}};
      }
    }
    return sum;
  };
  const Network lattice = line_along_z({0, 0, 1}, brick({10, 12, 11}), kPeriodic);
  for (const Settings& method : {kDirect, Settings{}}) {
    check_formula(lattice, {{1, 0.5, 0}, {3, 8, 2}, {-2, 2.5, 9}}, series, 1e-5, method);
  }
}

// The formulas are for a circle much larger than the core, and hold to about (a / R)^2 ln(R / a).
TEST_CASE("a prismatic loop") {
  constexpr double kRadius = 150;
  const Network loop = circular_loop(kRadius, 900, {0, 0, 1});
  Evaluator evaluator(material(1e-6), loop);

  // The energy is mu b^2 R (ln(8 R / a) - 1) / (2 (1 - nu)).
  const double pull = kMu / (2 * (1 - kNu)) * std::log(8 * kRadius);
  std::vector<Vec3> exact = loop.positions;
  for (Vec3& force : exact) force = -pull / (900 * kRadius) * force;
  CHECK(relative_error(evaluator.forces(), exact) <= 2e-4);

  const double at_centre = kMu / (2 * (1 - kNu) * kRadius);
  CHECK(std::abs(evaluator.stress_at({Vec3{}})[0][2] / at_centre - 1) <= 2e-4);
}

}  // namespace
}  // namespace ddforce::tests
