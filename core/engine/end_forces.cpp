#include "core/engine/end_forces.hpp"

namespace ddforce {
namespace {

void add_core_forces(const Team& team, const Kernel& kernel, double energy,
                     std::span<const Segment> segments, std::span<EndForces> forces) {
  constexpr Index kBlock = 256;
  team.for_blocks(std::ssize(segments), kBlock, [&](Index first, Index end, int /*thread*/) {
    std::array<Index, kBlock> rows{};
    std::array<Vec3, kBlock> lines;
    std::array<Vec3, kBlock> burgers;
    std::array<Vec3, kBlock> pulls;
    Index count = 0;
    for (Index i = first; i < end; ++i) {
      if (norm_squared(segments[i].line) == 0) continue;
      rows[count] = i;
      lines[count] = segments[i].line;
      burgers[count++] = segments[i].burgers;
    }
    kernel.core_force(std::span(lines).first(count), burgers, pulls);
    for (Index k = 0; k < count; ++k) {
      forces[rows[k]][0] -= energy * pulls[k];
      forces[rows[k]][1] += energy * pulls[k];
    }
  });
}

}  // namespace

void find_end_forces(const Services& services, const Kernel& kernel, const Units& units, int parts,
                     std::span<const Segment> segments, std::span<const EndStress> stress,
                     Buffer<EndForces>& forces) {
  const double scale = units.burgers() * units.length();
  const double elastic = scale * field_unit(kernel, units);
  const Stress applied = ((parts & DDF_PART_APPLIED) != 0 ? scale / 2 : 0) *
                         Stress::from(services.options.require("applied_stress").numbers.data());
  forces.resize(segments.size());
  const auto overflows =
      services.team.sum_rows<Index>(std::ssize(segments), [&](Index& count, Index i) {
        forces[i] = {force_from(elastic * stress[i].first + applied, segments[i]),
                     force_from(elastic * stress[i].second + applied, segments[i])};
        count += static_cast<Index>(!is_finite(forces[i][0] + forces[i][1]));
      });
  if (overflows > 0) {
    throw Error(DDF_LIMIT_EXCEEDED, "the forces on ", overflows,
                " segments are not finite: the moduli, lengths or Burgers vectors are too large");
  }
  const double energy = services.options.number("core_energy") * square(units.burgers());
  if ((parts & DDF_PART_CORE) != 0 && energy != 0)
    add_core_forces(services.team, kernel, energy, segments, forces);
}

}  // namespace ddforce
