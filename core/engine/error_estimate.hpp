// The error of the nodal forces, from a sample of nodes evaluated again.
#pragma once

#include "core/engine/solver.hpp"

namespace ddforce {

/// `stress` is what was found for `forces`, with this budget. Collective.
double estimate_error(Services& services, const Request& forces, const ErrorBudget& budget,
                      std::span<const EndStress> stress, Index samples);

}  // namespace ddforce
