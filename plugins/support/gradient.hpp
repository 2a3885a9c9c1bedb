// The field `gradient`, which both built-in kernels give: du_v/dx_g, at 3 v + g.
//
// By Mura's formula it is - eps_ngr S_v,wn b_w dx'_r, where S_v,wn = C_wnpq G_vp,q is the stress of
// a unit point force along v.
#pragma once

#include "core/math/vec3.hpp"
#include "ddforce_plugin.h"

namespace ddforce {

inline constexpr ddf_field kGradientField{sizeof(ddf_field),
                                          "gradient",
                                          9,
                                          -1,
                                          -2,
                                          0,
                                          "The elastic displacement gradient du_i/dx_j, by rows"};

/// K of the gradient, as [v][g][w][r], from force_stress(v, w, n).
template <class ForceStress>
void write_gradient_tensor(const ForceStress& force_stress, double* tensor) {
  for (Index v = 0; v < 3; ++v) {
    for (Index g = 0; g < 3; ++g) {
      const Index next = (g + 1) % 3;
      const Index last = (g + 2) % 3;
      for (Index w = 0; w < 3; ++w, tensor += 3) {
        tensor[g] = 0;
        tensor[last] = force_stress(v, w, next);
        tensor[next] = -force_stress(v, w, last);
      }
    }
  }
}

/// A strain with no rotation. Its shears are the tensor's own, and not doubled.
inline void write_gradient_of(const Stress& strain, double* gradient) {
  for (const Index s : {0, 5, 4, 5, 1, 3, 4, 3, 2}) *gradient++ = strain[s];
}

}  // namespace ddforce
