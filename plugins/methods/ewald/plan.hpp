// Chooses the cutoff, and with it the grid: a longer one has more pairs within it and fewer modes.
#pragma once

#include "ddforce_plugin.h"

namespace ddforce::ewald {

/// The order is the number of nodes that a point covers along each edge.
void make_plan(const ddf_problem& problem, const ddf_kernel_traits& kernel, double memory_limit,
               ddf_plan& plan);

}  // namespace ddforce::ewald
