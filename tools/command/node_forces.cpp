#include "tools/command/node_forces.hpp"

namespace ddforce::tools {

void set_core_energies(Context& context, const ForceModel& model, const Share& share) {
  if (!model.cores) return;
  std::vector<double> energies;
  energies.reserve(share.burgers.size());
  for (const Vec3 burgers : share.burgers) energies.push_back(model.cores->energy_of(burgers));
  context.call(ddf_set_core_energies, energies.data());
}

void find_node_forces(Context& context, const ForceModel& model, const Share& share,
                      std::span<Vec3> forces) {
  set_core_energies(context, model, share);
  if (model.has_elastic_forces) return context.node_forces(forces);

  // Only a frozen network gives chosen parts of the force. Nothing will move, so few pairs will do.
  context.set("near_radius", context.get("core_radius"));
  context.call(ddf_freeze);
  const Index count = std::ssize(share.burgers);
  std::vector<double> on_first(3 * count);
  std::vector<double> on_second(3 * count);
  context.call(ddf_subset_forces, DDF_PART_CORE | DDF_PART_APPLIED, count, nullptr, on_first.data(),
               on_second.data());
  std::ranges::fill(forces, Vec3{});
  for (Index i = 0; i < count; ++i) {
    forces[share.links[i][0]] += Vec3::from(&on_first[3 * i]);
    forces[share.links[i][1]] += Vec3::from(&on_second[3 * i]);
  }
}

}  // namespace ddforce::tools
