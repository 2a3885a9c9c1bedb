// A field is what a kernel can give at a point: the stress, or anything else that is a sum over the
// pieces of a line. The core knows a field by its description alone, and keeps its values in rows
// of so many numbers.
#pragma once

#include "ddforce_plugin.h"

namespace ddforce {

/// The field that every kernel gives, and from which forces follow.
inline constexpr ddf_field kStressField{
    sizeof(ddf_field), "stress", 6, -1, -2, 1, "The stress: xx, yy, zz, yz, xz, xy"};

}  // namespace ddforce
