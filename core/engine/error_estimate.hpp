// The error of the nodal forces, from a sample of nodes evaluated again.
#pragma once

#include "core/field/end_stress.hpp"
#include "core/plan/survey.hpp"

namespace ddforce {

/// `stress` is what was found for `forces`, with this budget. Collective.
double estimate_error(Services& services, const Request& forces, const ErrorBudget& budget,
                      std::span<const EndStress> stress, Index samples);

}  // namespace ddforce
