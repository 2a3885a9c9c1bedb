// The engine's calls on a frozen network.
#include "core/engine/engine.hpp"
#include "core/stepping/anchoring.hpp"

namespace ddforce {
namespace {

/// By default the near radius holds about so many pieces. More would cost the freeze over a quarter
/// of an evaluation.
constexpr double kNearPieces = 2.5;

/// A host that sets one of the two limits gets the other in the proportion of ten, which keeps the
/// far field's error small. With neither, moves may go as far as two far segments cannot meet.
FrozenLimits choose_limits(const Options& options, const Units& units, const Survey& survey) {
  const double move = options.number("max_move") / units.length();
  const double radius = options.number("near_radius") / units.length();
  if (radius > 0) return {radius, move > 0 ? move : radius / 10};
  const double crowded = survey.is_empty() ? 0 : survey.radius_holding(kNearPieces);
  const double usual = std::max(std::min(crowded, units.lattice().shortest_period() / 4), 1.0);
  if (move > 0) return {std::max(usual, 10 * move), move};
  return {usual, usual / 2};
}

}  // namespace

Engine::Frozen& Engine::frozen() const {
  if (!frozen_) throw Error(DDF_NOT_READY, "the network is not frozen: call ddf_freeze first");
  return *frozen_;
}

std::shared_ptr<LiveOctaves> Engine::live_octaves() {
  const Body& body = units_.body();
  if (!body.has_faces()) return nullptr;
  if (!live_octaves_ || live_octaves_->kernel != kernel_ || live_octaves_->octaves.body() != body)
    live_octaves_ = std::make_shared<LiveOctaves>(kernel_, body);
  return live_octaves_;
}

void Engine::freeze(const NetworkView& network) {
  std::unique_ptr<Frozen> made;
  reported("freezing", [&] {
    const Survey survey = evaluate(network);
    const FrozenLimits limits = choose_limits(services_.options, units_, survey);
    check_radius("near_radius", limits.near_radius, units_);
    services_.report.time("close", [&] {
      const LiveImages images(services_, live_octaves(), limits, survey.mean_piece);
      made = std::make_unique<Frozen>(services_, kernel_, units_, segments_,
                                      elastic_.as<EndStress>(), limits, images);
    });
    services_.report.choose("near_radius", Value::real(limits.near_radius * units_.length()));
    services_.report.choose("max_move", Value::real(limits.max_move * units_.length()));
  });
  frozen_ = std::move(made);
}

void Engine::follow(const NetworkView& after, bool may_change) {
  after.check(services_.team);
  FrozenField& field = frozen().field;
  network_.reserve(after);
  const bool may_refreeze = services_.options.of_core("refreeze").numbers[0] != 0;
  std::optional<Layout> layout;
  try {
    layout = follow_network(services_.team, field.anchors(), field.layout(), after, may_change);
  } catch (const Error& error) {
    if (error.status() != DDF_MOVED_TOO_FAR || !may_refreeze) throw;
  }
  const bool must_refreeze = services_.ranks.max(layout ? 0 : 1) > 0;
  if (must_refreeze || !layout) {
    freeze(after);
  } else {
    field.adopt(*std::move(layout));
  }
  network_.assign(services_.team, after);
  is_evaluated_ = false;
  if (may_change) forget_rows();
}

std::span<const EndForces> Engine::subset_forces(int parts, std::span<const Index> indices) {
  const FrozenField& field = frozen().field;
  const auto cancellable = services_.cancellable(false);
  require_below(indices, network().size(), "indices");
  other_segments_.resize(indices.size());
  other_stress_.resize(indices.size());
  std::ranges::transform(indices, other_segments_.begin(),
                         [&](Index i) { return field.layout().wholes()[i]; });
  field.stress_on(parts, indices, other_stress_);
  const std::vector<double> energies = core_energies_of(indices);
  find_end_forces(services_.team, field.kernel(), field.units(),
                  {services_.options, parts, energies}, other_segments_, other_stress_, forces_);
  return forces_;
}

TrialResults Engine::trial_forces(const TrialBatch& batch, bool is_leading) {
  Trials& trials = frozen().trials;
  if (!is_leading) return trials.forces(Team(), batch);
  const auto cancellable = services_.cancellable(false);
  return trials.forces(services_.team, batch);
}

}  // namespace ddforce
