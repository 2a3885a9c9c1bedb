// The plane waves of a solid, from which the core builds free surfaces; see ddf_kernel.plane_waves.
//
// A force f exp(i k.x) displaces the solid by (k.C.k)^-1 f. That gives the gradient and the stress
// S of a force, and Mura's formula gives those of a dislocation from S.
#pragma once

#include "plugins/support/gradient.hpp"

namespace ddforce {

/// For each component of a field: its response to the Nye tensor [w][r], and then to a force.
using WaveRow = std::array<double, 12>;

struct PlaneWave {
  std::array<WaveRow, 9> gradient{};
  std::array<WaveRow, 6> stress{};

  /// `stress_of(u, v)` is C : (u (x) v), and n is a unit vector.
  template <class StressOf>
  PlaneWave(Vec3 n, const StressOf& stress_of) {
    const Basis axes = Basis::identity();
    Basis christoffel;
    for (Index v = 0; v < 3; ++v) christoffel[v] = stress_of(axes[v], n) * n;
    const Basis green = christoffel.dual();
    std::array<Stress, 3> of_force;
    for (Index v = 0; v < 3; ++v) of_force[v] = stress_of(green[v], n);

    std::array<double, 81> of_nye{};
    write_gradient_tensor([&](Index v, Index w, Index m) { return (of_force[v] * axes[m])[w]; },
                          of_nye.data());
    for (Index vg = 0; vg < 9; ++vg) {
      std::copy_n(&of_nye[9 * vg], 9, gradient[vg].begin());
      (n[vg % 3] * green[vg / 3]).store(&gradient[vg][9]);
      const Stress unit = stress_of(axes[vg / 3], axes[vg % 3]);
      for (Index s = 0; s < 6; ++s) {
        for (Index c = 0; c < 12; ++c) stress[s][c] += unit[s] * gradient[vg][c];
      }
    }
  }

  /// The rows of the kernel's field and then those of the stress. Returns their end.
  double* write(bool is_gradient, double* rows) const {
    const auto append = [&rows](const auto& field) {
      for (const WaveRow& row : field) rows = std::ranges::copy(row, rows).out;
    };
    is_gradient ? append(gradient) : append(stress);
    append(stress);
    return rows;
  }
};

}  // namespace ddforce
