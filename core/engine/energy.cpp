// The energy of a network.
//
// The elastic energy is a double integral along the lines, and its inner integral is a field like
// any other: the potential Phi. So one evaluation gives Phi along each segment, and
//
//   elastic energy = 1/2 sum over segments of burgers_w line_r (the mean of Phi_wr).
#include "core/engine/engine.hpp"
#include "core/periodic/net_content.hpp"
#include "core/plan/margins.hpp"

namespace ddforce {
namespace {

const ddf_field& potential_of(Registry& registry) {
  const ddf_field& field = registry.chosen_field("potential");
  if (field.components == 9 && field.parity == 1 && field.degree == -1) return field;
  throw Error(DDF_PLUGIN_FAILURE, "the field 'potential' of the kernel '",
              registry.chosen_kernel().name,
              "' must have 9 components, a parity of 1 and a degree of -1");
}

/// A segment's core energy is proportional to its length. So by Euler's theorem it is the line
/// times the energy's gradient, which is minus the core force on the second end.
double core_energy(const Team& team, const Kernel& kernel, const Units& units,
                   const LocalTerms& local, std::span<const Segment> segments) {
  Buffer<EndForces> forces;
  find_end_forces(team, kernel, units, local, segments, {}, forces);
  return units.length() * team.sum_rows<double>(std::ssize(segments), [&](double& sum, Index i) {
    sum -= dot(segments[i].line, forces[i][1]);
  });
}

}  // namespace

Engine::Energy Engine::energy() {
  Energy energy;
  reported("energy", [&] {
    convert(network());
    if (units_.body().has_faces()) {
      throw Error(DDF_UNSUPPORTED, "there is no energy with free surfaces; with surfaces=none ",
                  "it is that of the same lines in an infinite solid");
    }
    const ddf_field& potential = potential_of(services_.registry);
    require_finite_energy(services_, potential, units_.lattice(), segments_);
    Request asked = request(potential, Request::Targets::kSources, segments_);
    asked.is_for_energy = true;
    for_energy_.evaluate(asked, potential_);

    const Kernel& kernel = *for_energy_.kernel();
    const double unit = field_unit(kernel, units_) * units_.burgers() * units_.length();
    std::array parts{unit * energy_in(services_.team, segments_, potential_),
                     core_energy(services_.team, kernel, units_,
                                 {services_.options, DDF_PART_CORE, core_energies_}, segments_)};
    services_.ranks.reduce(parts, Communicator::Reduction::kSum);
    if (!std::isfinite(parts[0] + parts[1])) {
      throw Error(DDF_LIMIT_EXCEEDED,
                  "the energy is not finite: the moduli, lengths or Burgers vectors are too large");
    }
    energy = {parts[0], parts[1]};
  });
  return energy;
}

}  // namespace ddforce
