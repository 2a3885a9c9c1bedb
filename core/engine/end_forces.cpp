#include "core/engine/end_forces.hpp"

namespace ddforce {
namespace {

template <class EnergyOf>
void add_core_forces(const Team& team, const Kernel& kernel, const EnergyOf& energy_of,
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
      const Vec3 pull = energy_of(rows[k]) * pulls[k];
      forces[rows[k]][0] -= pull;
      forces[rows[k]][1] += pull;
    }
  });
}

}  // namespace

void find_end_forces(const Team& team, const Kernel& kernel, const Units& units,
                     const LocalTerms& local, std::span<const Segment> segments,
                     std::span<const EndStress> stress, Buffer<EndForces>& forces) {
  forces.resize(segments.size());
  write_end_forces(team, kernel, units, local, segments, stress, forces);
}

void write_end_forces(const Team& team, const Kernel& kernel, const Units& units,
                      const LocalTerms& local, std::span<const Segment> segments,
                      std::span<const EndStress> stress, std::span<EndForces> forces) {
  const double scale = units.burgers() * units.length();
  const double elastic = scale * field_unit(kernel, units);
  const Stress applied = ((local.parts & DDF_PART_APPLIED) != 0 ? scale / 2 : 0) *
                         Stress::from(local.options.require("applied_stress").numbers.data());
  const auto overflows = team.sum_rows<Index>(std::ssize(segments), [&](Index& count, Index i) {
    const EndStress along = stress.empty() ? EndStress{} : stress[i];
    const EndStress load = on_whole({applied, applied}, units.body().inside(segments[i]));
    forces[i] = {force_from(elastic * along.first + load.first, segments[i]),
                 force_from(elastic * along.second + load.second, segments[i])};
    count += static_cast<Index>(!is_finite(forces[i][0] + forces[i][1]));
  });
  if (overflows > 0) {
    throw Error(DDF_LIMIT_EXCEEDED, "the forces on ", overflows,
                " segments are not finite: the moduli, lengths or Burgers vectors are too large");
  }
  const double common = local.options.number("core_energy");
  const std::span<const double> own = local.core_energies;
  const bool has_core =
      own.empty() ? common != 0 : std::ranges::any_of(own, [](double each) { return each != 0; });
  if ((local.parts & DDF_PART_CORE) == 0 || !has_core) return;
  // The pulls on the ends of the part inside, shared by the shape functions of the whole.
  const auto energy_of = [&](Index i) {
    return (own.empty() ? common : own[i]) * square(units.burgers()) *
           units.body().inside(segments[i]).width;
  };
  add_core_forces(team, kernel, energy_of, segments, forces);
}

void check_core_energies(std::span<const double> energies) {
  for (Index i = 0; i < std::ssize(energies); ++i) {
    if (std::isfinite(energies[i])) continue;
    throw Error(DDF_INVALID_ARGUMENT, "the core energy of segment ", i, " is not finite");
  }
}

}  // namespace ddforce
