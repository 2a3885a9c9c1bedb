#include "core/stepping/trial_solver.hpp"

#include "core/stepping/anchoring.hpp"

namespace ddforce {

Index TrialSolver::find_parts(const Trial& trial, std::span<const Segment> segments) {
  const std::size_t before = parts_.size();
  for (Index i = trial.first; i < trial.first + trial.count; ++i) {
    if (anchor_segment(field_.anchors(), field_.layout(), segments[i], i, Cutting::kSparingly,
                       parts_))
      continue;
    parts_.resize(before);
    return i - trial.first;
  }
  return -1;
}

void TrialSolver::add_sources(const Part& part, std::span<const Segment> trial, double* moments) {
  const Anchors& anchors = field_.anchors();
  const Lattice& lattice = anchors.units.lattice();
  const std::span<const Segment> present = field_.layout().segments();
  const Segment& anchor = anchors[part.anchor];
  const bool is_shallow = field_.images().is_shallow(anchor);
  const auto add = [&](const Segment& source, Vec3 shift) {
    const Segment inside = anchors.units.body().clipped(source);
    integrator_.add(part.segment, inside, shift, moments);
    if (is_shallow) images_.add_source(inside.shifted(shift));
  };
  const auto add_nearest = [&](const Segment& source) {
    add(source, lattice.nearest_shift(anchor.middle() - source.middle()));
  };

  is_near_.assign(gone_.size(), false);
  field_.layout().for_each_near(anchors, part.anchor, [&](Index row, Vec3 shift) {
    const auto place = std::ranges::lower_bound(gone_, row);
    if (place == gone_.end() || *place != row) return add(present[row], shift);
    is_near_[place - gone_.begin()] = true;
  });
  // A replaced segment that is not near is in the far stress, and is cancelled there.
  for (Index k = 0; k < std::ssize(gone_); ++k) {
    const Segment& replaced = present[gone_[k]];
    if (!is_near_[k]) add_nearest({replaced.start, replaced.line, -replaced.burgers});
  }
  // Likewise a trial segment acts from each image that is near, or else from the nearest.
  for (const Segment& source : trial) {
    const double reach = Reach{anchors.limits.near_radius}(norm(anchor.line), norm(source.line));
    const Vec3 gap = anchor.middle() - source.middle();
    bool is_added = false;
    if (3 * reach >= lattice.shortest_period()) {
      lattice.for_each_image({anchor.middle(), anchor.middle()}, reach, [&](Vec3 shift) {
        if (norm(gap - shift) > reach) return;
        add(source, shift);
        is_added = true;
      });
    }
    if (!is_added) add_nearest(source);
  }
  if (is_shallow) images_.add_along(part.segment, moments);
}

void TrialSolver::solve(const Team& team, std::span<const Trial> trials,
                        std::span<const Segment> segments, std::span<EndStress> stress,
                        std::span<Index> strays) {
  integrator_.discard();
  parts_.clear();
  ends_.clear();
  for (Index t = 0; t < std::ssize(trials); ++t) {
    std::ranges::fill(stress.subspan(trials[t].first, trials[t].count), EndStress{});
    strays[t] = find_parts(trials[t], segments);
    ends_.push_back(std::ssize(parts_));
  }

  along_parts_.resize(parts_.size());
  for (Index t = 0, k = 0; t < std::ssize(trials); ++t) {
    gone_.clear();
    for (const Index owner : trials[t].replaced)
      std::ranges::copy(field_.layout().rows_of(owner), std::back_inserter(gone_));
    std::ranges::sort(gone_);
    gone_.erase(std::unique(gone_.begin(), gone_.end()), gone_.end());
    for (; k < ends_[t]; ++k) {
      team.checkpoint();
      parts_[k] = parts_[k].clipped(field_.units().body());
      along_parts_[k] = field_.far_stress(parts_[k]);
      add_sources(parts_[k], segments.subspan(trials[t].first, trials[t].count),
                  along_parts_[k].row());
    }
  }
  integrator_.finish();
  for (Index k = 0; k < std::ssize(parts_); ++k)
    add_to_owner(parts_[k], along_parts_[k], stress[parts_[k].owner]);
}

}  // namespace ddforce
