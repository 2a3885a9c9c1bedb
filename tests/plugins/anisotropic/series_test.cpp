// The kernel against what is known independently of it.
#include <doctest/doctest.h>

#include "core/math/gauss.hpp"
#include "tests/plugins/anisotropic/references.hpp"

namespace ddforce::testing {
namespace {

LoadedKernel series_of(Options options, double tolerance) {
  return {std::move(options), tolerance, DDF_SIMD_AVX512, LoadedKernel::kNoRoom};
}

Tensor in_crystal_units(const LoadedKernel& kernel, Vec3 separation) {
  Tensor tensor = kernel.tensors({&separation, 1})[0];
  for (double& value : tensor) value *= kernel.traits().modulus;
  return tensor;
}

TEST_CASE("the series equals the sphere integral, inside and outside the core") {
  Draws draws;
  for (const Crystal& crystal :
       {Crystal::copper(), Crystal::triclinic(), Crystal::with_ratio(0.31)}) {
    const auto kernel = series_of(crystal.options(), 1e-9);
    for (const double radius : {0.01, 0.7, 3.0, 40.0, 2e3}) {
      CAPTURE(radius);
      const Vec3 separation = radius * draws.direction();
      Discrepancy error;
      error.add(in_crystal_units(kernel, separation), sphere_integral(crystal, separation));
      CHECK(error.worst() < 2e-9);
    }
  }
}

TEST_CASE("the series' length follows the tolerance, at the paper's extreme ratios too") {
  Draws draws;
  std::vector<Vec3> separations(200);
  for (Vec3& separation : separations) separation = 1e4 * draws.direction();
  for (const double ratio : {0.1, 10.0}) {
    Options options = Crystal::with_ratio(ratio).options();
    const auto by_tolerance = [&](double tolerance) {
      return series_of(options, tolerance).tensors(separations);
    };
    const auto coarse = by_tolerance(1e-2);
    const auto fine = by_tolerance(1e-4);
    options["qmax"] = {44};
    const auto exact = by_tolerance(1e-2);
    for (const auto& [values, tolerance] : {std::pair{coarse, 1e-2}, {fine, 1e-4}}) {
      Discrepancy error;
      for (Index i = 0; i < std::ssize(exact); ++i) error.add(values[i], exact[i]);
      CHECK(error.typical() < tolerance / 5);
      CHECK(error.typical() > tolerance / 25);
    }
  }
}

TEST_CASE("the largest qmax is as accurate as a moderate one") {
  Options options = Crystal::copper().options();
  options["qmax"] = {127};
  const auto kernel = series_of(options, 1e-2);
  for (const Vec3 separation : {Vec3{1e-3, 0, 50}, Vec3{30, 40, 0}, Vec3{1, 2, 3}}) {
    Discrepancy error;
    error.add(in_crystal_units(kernel, separation), sphere_integral(Crystal::copper(), separation));
    CHECK(error.worst() < 1e-10);
  }
}

TEST_CASE("the tensor is zero at the origin, odd, and of degree -2 far away") {
  const auto kernel = series_of(Crystal::triclinic().options(), 1e-9);
  const Vec3 direction = Draws().direction();
  const auto values = kernel.tensors(std::array{Vec3{}, 1e7 * direction, -1e12 * direction});
  CHECK(values[0] == Tensor{});
  Tensor scaled = values[2];
  for (double& value : scaled) value *= -1e10;
  Discrepancy error;
  error.add(scaled, values[1]);
  CHECK(error.worst() < 1e-11);
}

TEST_CASE("a long segment has Stroh's stress") {
  Draws draws;
  for (const Crystal& crystal : {Crystal::copper(), Crystal::triclinic()}) {
    const auto kernel = series_of(crystal.options(), 1e-9);
    for (int trial = 0; trial < 5; ++trial) {
      const Vec3 tangent = draws.direction();
      const Vec3 burgers = draws.direction();
      const Vec3 position = 1e6 * normalized(cross(tangent, draws.direction()));
      const Item item{position + 1e12 * tangent, 2e12 * tangent, burgers};
      Discrepancy error;
      error.add(kernel.traits().modulus * kernel.segment_stress({&item, 1})[0],
                stroh_stress(crystal, tangent, burgers, position));
      CHECK(error.worst() < 5e-9);
    }
  }
}

TEST_CASE("on a closed loop an isotropic crystal gives Cai's stress") {
  constexpr double kPoissonRatio = 0.3;
  const double lambda = 2 * kPoissonRatio / (1 - 2 * kPoissonRatio);
  const LoadedKernel kernel(Crystal::cubic(lambda + 2, lambda, 1).options(), 1e-8);
  const std::array corners{Vec3{0, 0, 0}, Vec3{9, 1, 0}, Vec3{7, 8, 3}, Vec3{-1, 6, -2}};
  const Vec3 burgers{0.3, -0.5, 0.8};
  for (const Vec3 target : {corners[0], Vec3{3, 1.0 / 3, 0}, Vec3{4, 1, 0.5}, Vec3{20, -30, 10}}) {
    Stress stress;
    Stress expected;
    for (Index i = 0; i < 4; ++i) {
      const Item side{target - corners[i], corners[(i + 1) % 4] - corners[i], burgers};
      stress += kernel.segment_stress({&side, 1})[0];
      for (const auto [place, weight] : make_gauss_rule(100)) {
        expected += cai_stress(kPoissonRatio,
                               {side.separation - place * side.line, weight * side.line, burgers});
      }
    }
    Discrepancy error;
    error.add(stress, expected);
    CHECK(error.worst() < 5e-8);
  }
}

TEST_CASE("turning crystal and source together turns the stress") {
  const std::vector<double> miller{1, -1, 0, 1, 1, -2, 1, 1, 1};
  Basis rotation = Basis::from(miller.data());
  for (Vec3& row : rotation.edges) row = normalized(row);
  std::vector<double> matrix(9);
  rotation.store(matrix.data());

  const auto upright = series_of(Crystal::triclinic().options(), 1e-9);
  Draws draws;
  for (const auto& option : {Options::value_type{"miller", miller}, {"orientation", matrix}}) {
    Options options = Crystal::triclinic().options();
    options.insert(option);
    const auto turned = series_of(options, 1e-9);
    CHECK(turned.traits().modulus == doctest::Approx(upright.traits().modulus).epsilon(1e-13));
    const Item item{3 * draws.direction(), 5 * draws.direction(), draws.direction()};
    const Item in_box{rotation.project(item.separation), rotation.project(item.line),
                      rotation.project(item.burgers)};
    const Vec3 normal = draws.direction();
    const Vec3 traction = rotation.project(upright.segment_stress({&item, 1})[0] * normal);
    CHECK(norm(turned.segment_stress({&in_box, 1})[0] * rotation.project(normal) - traction) <
          1e-8 * norm(traction));
  }
}

}  // namespace
}  // namespace ddforce::testing
