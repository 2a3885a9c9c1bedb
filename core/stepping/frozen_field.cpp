#include "core/stepping/frozen_field.hpp"

#include <numeric>

#include "core/parallel/ghosts.hpp"

namespace ddforce {
namespace {

/// The u of the point on the segment's line that is nearest to x.
double place_along(const Segment& segment, Vec3 x) {
  const double squared = norm_squared(segment.line);
  return squared > 0 ? dot(x - segment.start, segment.line) / squared : 0.5;
}

double distance_to(const Segment& segment, Vec3 x) {
  return norm(segment.start + std::clamp(place_along(segment, x), 0.0, 1.0) * segment.line - x);
}

bool are_within(const Reach& reach, const Segment& target, const Segment& source, Vec3 shift) {
  return norm_squared(target.middle() - source.middle() - shift) <=
         square(reach(norm(target.line), norm(source.line)));
}

}  // namespace

template <class Visit>
void FrozenField::for_each_near(const Segment& segment, const Reach& reach,
                                const Visit& visit) const {
  tree_.for_each_near(units_.lattice(), segment, reach,
                      [&](Index i, Vec3 shift) { visit(tree_.original_row(i), shift); });
}

FrozenField::FrozenField(Services& services, std::shared_ptr<SegmentKernel> kernel,
                         const Units& units, std::span<const Segment> segments,
                         std::span<const EndStress> stress, Limits limits)
    : services_(services),
      kernel_(std::move(kernel)),
      units_(units),
      near_{limits.near_radius},
      max_move_(limits.max_move),
      frozen_(segments.begin(), segments.end()),
      far_(stress.begin(), stress.end()) {
  if (services.ranks.size() > 1) {
    tree_.build(services.team, frozen_);
    wanted_elsewhere_ = select_ghosts(services.ranks, units.lattice(), tree_, tree_, near_);
    for (Index& row : wanted_elsewhere_.rows) row = tree_.original_row(row);
    append_ghosts(frozen_);
  }
  tree_.build(services.team, frozen_);
  moved_ = frozen_;

  std::vector<Index> all(far_.size());
  std::iota(all.begin(), all.end(), 0);
  Buffer<EndStress> near(far_.size());
  stress_on(DDF_PART_NEAR, all, near);
  services.team.for_rows(std::ssize(far_), [&](Index i) { far_[i] = far_[i] - near[i]; });
}

void FrozenField::append_ghosts(Buffer<Segment>& segments) const {
  if (services_.ranks.size() == 1) return;
  const Buffer<Segment> ghosts =
      services_.ranks.exchange(pack_ghosts(wanted_elsewhere_, segments)).rows;
  segments.insert(segments.end(), ghosts.begin(), ghosts.end());
}

void FrozenField::move(const NetworkView& before, const NetworkView& after) {
  Buffer<Segment> moved(segments().begin(), segments().end());
  for (Index i = 0; i < after.size(); ++i) {
    moved[i].start += units_.difference(before.start(i), after.start(i));
    moved[i].line = units_.line(after.start(i), after.end(i));
    const double distance = std::sqrt(std::max(norm_squared(moved[i].start - frozen_[i].start),
                                               norm_squared(moved[i].end() - frozen_[i].end())));
    if (!(distance <= max_move_)) {
      throw Error(DDF_MOVED_TOO_FAR, "an end of segment ", i, " has moved by ",
                  rounded(distance * units_.length()),
                  " since the network was frozen, and max_move is ",
                  rounded(max_move_ * units_.length()), ": set the network and freeze it again");
    }
  }
  append_ghosts(moved);
  services_.ranks.agree();
  moved_ = std::move(moved);
}

void FrozenField::stress_on(int parts, std::span<const Index> indices,
                            std::span<EndStress> stress) const {
  kernel_->integrate(std::ssize(indices), 64,
                     [&](Index k, PairIntegrator& integrator, int /*thread*/) {
                       const Index i = indices[k];
                       stress[k] = (parts & DDF_PART_FAR) != 0 ? far_[i] : EndStress{};
                       if ((parts & DDF_PART_NEAR) == 0) return;
                       for_each_near(frozen_[i], near_, [&](Index j, Vec3 shift) {
                         integrator.add(moved_[i], moved_[j], shift, stress[k].row());
                       });
                     });
}

std::vector<Link> FrozenField::near_pairs() const {
  std::vector<Link> pairs;
  for (Index i = 0; i < std::ssize(far_); ++i) {
    const Index first = std::ssize(pairs);
    for_each_near(frozen_[i], near_, [&](Index j, Vec3 /*shift*/) {
      if (j >= i && j < std::ssize(far_)) pairs.push_back({i, j});
    });
    std::sort(pairs.begin() + first, pairs.end());
    pairs.erase(std::unique(pairs.begin() + first, pairs.end()), pairs.end());
  }
  return pairs;
}

// A trial segment is halved until each part lies along one of this rank's frozen segments.
void FrozenField::find_lenders(const Segment& whole, Index trial, double from, double width,
                               std::vector<Borrower>& borrowers) const {
  const Segment part{whole.start + from * whole.line, width * whole.line, whole.burgers};
  Borrower best{part, -1, trial, from, width};
  double least = std::numeric_limits<double>::infinity();
  for_each_near(part, Reach{max_move_}, [&](Index j, Vec3 shift) {
    const Segment image{part.start - shift, part.line, part.burgers};
    const double distance =
        std::max(distance_to(frozen_[j], image.start), distance_to(frozen_[j], image.end()));
    if (j >= std::ssize(far_) || distance >= least) return;
    least = distance;
    best.part = image;
    best.lender = j;
  });
  if (least <= max_move_) return borrowers.push_back(best);
  if (best.lender < 0 || norm(part.line) < max_move_ / 8 || width < 1e-4) {
    throw Error(DDF_MOVED_TOO_FAR, "trial segment ", trial, " strays more than max_move, ",
                rounded(max_move_ * units_.length()), ", from the frozen segments");
  }
  find_lenders(whole, trial, from, width / 2, borrowers);
  find_lenders(whole, trial, from + width / 2, width / 2, borrowers);
}

// The two moments of the lender's far stress fix a linear profile along it.
EndStress FrozenField::borrowed_stress(const Borrower& borrower) const {
  const EndStress& far = far_[borrower.lender];
  const auto at = [&](Vec3 x) {
    const double u = std::clamp(place_along(frozen_[borrower.lender], x), -1.0, 2.0);
    return far.mean() + 6 * (u - 0.5) * (far.second - far.first);
  };
  const Stress first = at(borrower.part.start);
  const Stress second = at(borrower.part.end());
  return {1.0 / 6 * (2.0 * first + second), 1.0 / 6 * (first + 2.0 * second)};
}

/// The shifts that make `source` near `target`; if there are none, the one that makes it nearest.
std::vector<Vec3> FrozenField::near_images(const Segment& source, const Segment& target) const {
  const Lattice& lattice = units_.lattice();
  std::vector<Vec3> shifts;
  lattice.for_each_image({target.middle(), target.middle()},
                         near_(norm(target.line), norm(source.line)), [&](Vec3 shift) {
                           if (are_within(near_, target, source, shift)) shifts.push_back(shift);
                         });
  if (shifts.empty()) shifts.push_back(lattice.nearest_shift(target.middle() - source.middle()));
  return shifts;
}

void FrozenField::stress_on_trials(std::span<const Index> replaced, std::span<const Segment> trials,
                                   std::span<EndStress> stress) const {
  std::vector<Index> gone(replaced.begin(), replaced.end());
  std::ranges::sort(gone);
  gone.erase(std::unique(gone.begin(), gone.end()), gone.end());
  std::vector<Borrower> borrowers;
  for (Index k = 0; k < std::ssize(trials); ++k) find_lenders(trials[k], k, 0, 1, borrowers);

  std::vector<EndStress> on_parts(borrowers.size());
  kernel_->integrate(std::ssize(borrowers), 64,
                     [&](Index k, PairIntegrator& integrator, int /*thread*/) {
                       const Segment& lender = frozen_[borrowers[k].lender];
                       const auto add = [&](const Segment& source, Vec3 shift) {
                         integrator.add(borrowers[k].part, source, shift, on_parts[k].row());
                       };
                       on_parts[k] = borrowed_stress(borrowers[k]);
                       for_each_near(lender, near_, [&](Index j, Vec3 shift) {
                         if (!std::ranges::binary_search(gone, j)) add(moved_[j], shift);
                       });
                       // A replaced segment that is not near is in the far stress, and is cancelled
                       // there.
                       for (const Index j : gone) {
                         const Vec3 shift = near_images(frozen_[j], lender)[0];
                         if (are_within(near_, lender, frozen_[j], shift)) continue;
                         add({frozen_[j].start, frozen_[j].line, -frozen_[j].burgers}, shift);
                       }
                       for (const Segment& trial : trials) {
                         for (const Vec3 shift : near_images(trial, lender)) add(trial, shift);
                       }
                     });

  std::ranges::fill(stress, EndStress{});
  for (Index k = 0; k < std::ssize(borrowers); ++k) {
    add_part(kStressField.components, on_parts[k].row(), borrowers[k].from, borrowers[k].width,
             stress[borrowers[k].trial].row());
  }
}

}  // namespace ddforce
