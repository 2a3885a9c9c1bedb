#include <doctest/doctest.h>

#include <numbers>

#include "tests/plugins/anisotropic/references.hpp"

namespace ddforce::testing {
namespace {

template <class Energy>
Vec3 central_gradient(const Energy& energy, Vec3 line) {
  constexpr double kStep = 1e-4;
  Vec3 gradient;
  for (Index axis = 0; axis < 3; ++axis) {
    const Vec3 step = kStep * Basis::identity()[axis];
    gradient[axis] = (energy(line + step) - energy(line - step)) / (2 * kStep);
  }
  return gradient;
}

TEST_CASE("the core force is minus the gradient of the energy in Stroh's solution") {
  Draws draws;
  for (const Crystal& crystal :
       {Crystal::copper(), Crystal::triclinic(), Crystal::with_ratio(10)}) {
    const LoadedKernel kernel(crystal.options(), 1e-4, DDF_SIMD_AVX512, LoadedKernel::kNoRoom);
    for (int trial = 0; trial < 5; ++trial) {
      const Vec3 line = 10 * draws.direction();
      const Vec3 burgers = draws.direction();
      const auto energy = [&](Vec3 v) {
        return norm(v) * 4 * std::numbers::pi / kernel.traits().modulus *
               stroh_energy_factor(crystal, normalized(v), burgers);
      };
      CHECK(norm(kernel.core_force(line, burgers) + central_gradient(energy, line)) < 1e-7);
    }
  }
}

TEST_CASE("in an isotropic crystal the core energy is b_s^2 + b_e^2 / (1 - nu)") {
  const LoadedKernel kernel(Crystal::cubic(3, 1, 1).options(), 1e-2);
  const Vec3 burgers{0.3, -0.5, 0.8};
  const auto energy = [&](Vec3 v) {
    const double screw = square(dot(burgers, normalized(v)));
    return norm(v) * (screw + (norm_squared(burgers) - screw) / (1 - 0.25));
  };
  for (const Vec3 line : {Vec3{7, 0, 0}, Vec3{0, -7, 0}, 9 * burgers, Vec3{1, 4, 8}}) {
    CHECK(norm(kernel.core_force(line, burgers) + central_gradient(energy, line)) < 1e-8);
  }
}

}  // namespace
}  // namespace ddforce::testing
