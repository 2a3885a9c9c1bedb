// The stress of the periodic images that the tree does not reach. It is smooth across the root, so
// one polynomial holds it. Every tree method thereby works in every periodic box.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/periodic/image_table.hpp"

namespace ddforce {

/// Adds it to `stress`, and returns the sum of its squares over this rank's targets. Collective.
double add_distant_images(Services& services, const ImageTable& table, const RootCell& root,
                          std::span<const ddf_point> sources, std::span<const Vec3> targets,
                          std::span<Stress> stress);

}  // namespace ddforce
