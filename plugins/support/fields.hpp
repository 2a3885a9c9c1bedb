// The fields that both built-in kernels give.
#pragma once

#include "plugins/support/gradient.hpp"

namespace ddforce {

/// Phi_wr at 3 w + r. A piece of line has the energy b_w dx_r Phi_wr in the field of the sources.
inline constexpr ddf_field kPotentialField{
    sizeof(ddf_field), "potential", 9, 1, -1, 1, "The energy per unit of b_i dx_j, by rows"};

/// Those besides the stress.
inline constexpr std::array kOtherFields{&kGradientField, &kPotentialField};

enum class FieldKind { kStress, kGradient, kPotential };

inline FieldKind kind_of(const ddf_field& field) {
  if (&field == &kGradientField) return FieldKind::kGradient;
  return &field == &kPotentialField ? FieldKind::kPotential : FieldKind::kStress;
}

}  // namespace ddforce
