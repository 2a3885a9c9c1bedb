#pragma once
#include "core/plugins/kernel.hpp"
#include "plugins/support/plane_waves.hpp"
namespace ddforce {
inline void plane_waves(const Kernel& kernel, std::span<const Vec3> directions, double* rows) {
  const double* c = kernel.traits().stiffness;
  const auto stress_of = [c](Vec3 u, Vec3 v) {
    const std::array e{u.x*v.x,u.y*v.y,u.z*v.z,u.y*v.z+u.z*v.y,u.x*v.z+u.z*v.x,u.x*v.y+u.y*v.x};
    Stress s;
    for (Index i = 0; i < 6; ++i) for (Index j = 0; j < 6; ++j) s[i] += c[6*i+j]*e[j];
    return s;
  };
  for (const Vec3 n : directions) {
    PlaneWave wave(n, stress_of);
    if (kernel.plugin().name == "isotropic") {
      const Basis axes = Basis::identity();
      for (Index wr = 0; wr < 9; ++wr) {
        const Vec3 b = axes[wr / 3], l = axes[wr % 3], w = cross(n, b);
        const double edge = 2 / (1 - kernel.traits().poisson_ratio) * dot(w, l);
        constexpr std::array<std::array<Index, 2>, 6> kV{{{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};
        for (Index s = 0; s < 6; ++s) {
          const auto [i, j] = kV[s];
          wave.stress[s][wr] = w[i] * l[j] + w[j] * l[i] + edge * (n[i] * n[j] - (i == j ? 1 : 0));
        }
      }
    }
    rows = wave.write(kernel.components() == 9, rows);
  }
}
}
