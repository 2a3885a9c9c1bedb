// The engine's calls on pairs that the host picks, one by one or in groups.
#include "core/engine/engine.hpp"

namespace ddforce {
namespace {

void check_group_number(Index group) {
  if (group >= 0 && group < kMaxGroups) return;
  throw Error(DDF_INVALID_ARGUMENT, "a group's number must lie between 0 and ", kMaxGroups - 1,
              ", got ", group);
}

void check_length(double length, const std::string& name) {
  if (length >= 0 && std::isfinite(length)) return;
  throw Error(DDF_INVALID_ARGUMENT, name, " must be finite and not negative, got ", length);
}

}  // namespace

SegmentKernel& Engine::kernel_for_pairs() {
  if (!frozen_ && !kernel_) {
    if (!is_configured_) services_.configure(false);
    services_.tables.alone([&] {
      kernel_ = std::make_shared<SegmentKernel>(services_, kStressField,
                                                errors::share_out(services_.options.number("tol")));
    });
  }
  return kernel();
}

std::span<const EndForces> Engine::pair_forces(std::span<const Vec3> points,
                                               std::span<const Vec3> burgers) {
  const auto cancellable = services_.cancellable(false);
  SegmentKernel& kernel = kernel_for_pairs();
  require_finite(services_.team, points, "point");
  require_finite(services_.team, burgers, "Burgers vector");
  const Units units(box_, services_.options, largest_component(services_.team, burgers));
  const Body& body = units.body();
  other_segments_.resize(burgers.size());
  other_stress_.assign(burgers.size(), {});
  kernel.integrate(
      std::ssize(burgers) / 2, 512, [&](Index pair, PairIntegrator& integrator, int /*thread*/) {
        const auto segment = [&](Index i) {
          return units.segment(points[2 * i], points[2 * i + 1], burgers[i]);
        };
        const Segment& first = other_segments_[2 * pair] = segment(2 * pair);
        const Segment& second = other_segments_[2 * pair + 1] = segment(2 * pair + 1);
        const Vec3 shift = units.lattice().nearest_shift(first.middle() - second.middle());
        integrator.add(body.clipped(first), body.clipped(second), shift,
                       other_stress_[2 * pair].row(), other_stress_[2 * pair + 1].row());
      });
  for (Index i = 0; body.has_faces() && i < std::ssize(other_segments_); ++i)
    other_stress_[i] = on_whole(other_stress_[i], body.inside(other_segments_[i]));
  find_end_forces(services_.team, kernel, units, {services_.options, 0, {}}, other_segments_,
                  other_stress_, forces_);
  return forces_;
}

Units Engine::units_for_pairs() {
  if (!is_configured_) services_.configure(false);
  const Units units(box_, services_.options, largest_component(services_.team, network().burgers));
  units.convert(services_.team, network(), other_segments_);
  return units;
}

std::vector<MeasuredPair> Engine::find_pairs(double radius) {
  const auto cancellable = services_.cancellable(false);
  check_length(radius, "radius");
  const Units units = units_for_pairs();
  check_radius("radius", radius / units.length(), units);
  std::vector<MeasuredPair> pairs =
      pairs_within(services_, units.lattice(), other_segments_, radius / units.length());
  const auto rows = [](const MeasuredPair& pair) {
    return std::pair(pair.rows.first, pair.rows.second);
  };
  std::ranges::sort(pairs, {},
                    [&](const MeasuredPair& pair) { return std::pair(rows(pair), pair.distance); });
  const auto is_farther_image = [&](const MeasuredPair& a, const MeasuredPair& b) {
    return rows(a) == rows(b);
  };
  pairs.erase(std::unique(pairs.begin(), pairs.end(), is_farther_image), pairs.end());
  for (MeasuredPair& pair : pairs) pair.distance *= units.length();
  return pairs;
}

void Engine::set_group(Index group, std::span<const Link> pairs) {
  check_group_number(group);
  const Units units = units_for_pairs();
  Buffer<RowPair> rows(pairs.size());
  for (Index k = 0; k < std::ssize(pairs); ++k) {
    const auto [i, j] = std::minmax(pairs[k][0], pairs[k][1]);
    if (i < 0 || j >= network().size()) {
      throw Error(DDF_INVALID_ARGUMENT, "pair ", k, " names segment ", i < 0 ? i : j,
                  ", which is out of range for ", network().size(), " segments");
    }
    rows[k] = RowPair::of(
        i, j,
        units.lattice().nearest_shift(other_segments_[i].middle() - other_segments_[j].middle()));
  }
  groups_.insert_or_assign(group, PairGroup(units, network(), std::move(rows)));
}

void Engine::group_by_distance(std::span<const double> radii) {
  const auto cancellable = services_.cancellable(false);
  if (!radii.empty()) check_group_number(std::ssize(radii) - 1);
  for (Index k = 0; k < std::ssize(radii); ++k) check_length(radii[k], text("radii[", k, "]"));
  if (!std::ranges::is_sorted(radii))
    throw Error(DDF_INVALID_ARGUMENT, "the radii must not decrease");
  if (radii.empty()) return groups_.clear();
  const Units units = units_for_pairs();
  std::vector<double> limits;
  for (const double radius : radii) limits.push_back(radius / units.length());
  check_radius("the last radius", limits.back(), units);

  std::vector<Buffer<RowPair>> rows(radii.size());
  for (const MeasuredPair& pair :
       pairs_within(services_, units.lattice(), other_segments_, limits.back()))
    rows[std::ranges::lower_bound(limits, pair.distance) - limits.begin()].push_back(pair.rows);
  std::map<Index, PairGroup> groups;
  for (Index k = 0; k < std::ssize(rows); ++k)
    groups.try_emplace(k, units, network(), std::move(rows[k]));
  groups_ = std::move(groups);
}

PairGroup& Engine::group(Index number) {
  check_group_number(number);
  const auto found = groups_.find(number);
  if (found == groups_.end()) {
    throw Error(DDF_NOT_READY, "the network has no group ", number,
                ": call ddf_set_group or ddf_group_by_distance after setting it");
  }
  return found->second;
}

std::span<const EndForces> Engine::evaluate_group(PairGroup& group,
                                                  std::span<const Vec3> positions) {
  const Team& team = services_.team;
  SegmentKernel& kernel = kernel_for_pairs();
  group.evaluate(team, kernel, positions);
  const auto find_forces = [&](int parts, std::span<const double> energies) {
    find_end_forces(team, kernel, group.units(), {services_.options, parts, energies},
                    group.segments(), group.moments().as<EndStress>(), group_forces_);
  };
  const std::span<const Index> own = group.self_paired();
  if (group.pairs_each_with_itself()) {
    find_forces(DDF_PART_ALL, core_energies_of(group.segment_numbers()));
    return group_forces_;
  }
  find_forces(0, {});
  if (own.empty()) return group_forces_;

  std::vector<Index> numbers(own.size());
  other_segments_.resize(own.size());
  for (Index k = 0; k < std::ssize(own); ++k) {
    numbers[k] = group.segment_numbers()[own[k]];
    other_segments_[k] = group.segments()[own[k]];
  }
  const std::vector<double> energies = core_energies_of(numbers);
  find_end_forces(team, kernel, group.units(), {services_.options, DDF_PART_ALL, energies},
                  other_segments_, {}, local_forces_);
  for (Index k = 0; k < std::ssize(own); ++k) {
    for (const Index end : {0, 1}) group_forces_[own[k]][end] += local_forces_[k][end];
  }
  return group_forces_;
}

Engine::SomeForces Engine::group_forces(Index number, std::span<const Vec3> positions) {
  const auto cancellable = services_.cancellable(false);
  PairGroup& wanted = group(number);
  return {wanted.segment_numbers(), evaluate_group(wanted, positions)};
}

std::span<const EndForces> Engine::ungrouped_forces(std::span<const Vec3> positions) {
  reported("the forces of no group", [&] {
    NetworkView moved = network();
    moved.first = positions;
    moved.check(services_.team);
    evaluate(moved);
    find_end_forces(services_.team, *kernel_, units_,
                    {services_.options, DDF_PART_ALL, core_energies_}, segments_,
                    elastic_.as<EndStress>(), forces_);
    for (auto& [number, group] : groups_) {
      const std::span<const EndForces> grouped = evaluate_group(group, positions);
      for (Index k = 0; k < std::ssize(grouped); ++k) {
        for (const Index end : {0, 1}) forces_[group.segment_numbers()[k]][end] -= grouped[k][end];
      }
    }
  });
  return forces_;
}

}  // namespace ddforce
