#include "tools/command/node_forces.hpp"

namespace ddforce::tools {
namespace {

void add_parts(Context& context, int parts, const std::vector<Index>& segments, const Share& share,
               std::span<Vec3> forces) {
  const Index count = std::ssize(segments);
  std::vector<double> on_first(3 * count);
  std::vector<double> on_second(3 * count);
  context.call(ddf_subset_forces, parts, count, segments.data(), on_first.data(), on_second.data());
  for (Index i = 0; i < count; ++i) {
    const Link link = share.links[segments[i]];
    forces[link[0]] += Vec3::from(&on_first[3 * i]);
    forces[link[1]] += Vec3::from(&on_second[3 * i]);
  }
}

}  // namespace

// A frozen network gives chosen parts of the force on chosen segments, and a new core energy does
// not thaw it.
void find_node_forces(Context& context, const ForceModel& model, const Share& share,
                      std::span<Vec3> forces) {
  if (model.has_elastic_forces && !model.cores) return context.node_forces(forces);
  const std::string usual_energy = context.get("core_energy");
  std::map<double, std::vector<Index>> segments_by_energy;
  for (Index i = 0; i < std::ssize(share.burgers); ++i) {
    segments_by_energy[model.cores ? model.cores->energy_of(share.burgers[i]) : 0].push_back(i);
  }
  context.set("near_radius",
              context.get("core_radius"));  // Nothing will move, so few pairs will do.
  context.call(ddf_freeze);
  const int parts = model.has_elastic_forces ? DDF_PART_ALL : DDF_PART_CORE | DDF_PART_APPLIED;
  std::ranges::fill(forces, Vec3{});
  for (const auto& [energy, segments] : segments_by_energy) {
    if (model.cores) context.set("core_energy", text(energy));
    add_parts(context, parts, segments, share, forces);
  }
  context.set("core_energy", usual_energy);
}

}  // namespace ddforce::tools
