// The forces on a rank's nodes, also under the models of ParaDiS that no option of the library
// describes: line tension alone, and a core energy for each family of Burgers vectors.
#pragma once

#include <span>

#include "tools/client/context.hpp"
#include "tools/command/shares.hpp"
#include "tools/formats/control_options.hpp"

namespace ddforce::tools {

/// Gives the segments of `share`, which the context holds, the model's core energies if it has any.
void set_core_energies(Context& context, const ForceModel& model, const Share& share);

/// The context holds the network of `share`. Collective.
void find_node_forces(Context& context, const ForceModel& model, const Share& share,
                      std::span<Vec3> forces);

}  // namespace ddforce::tools
