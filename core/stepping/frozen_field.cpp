#include "core/stepping/frozen_field.hpp"

namespace ddforce {

FrozenField::FrozenField(Services& services, std::shared_ptr<SegmentKernel> kernel,
                         const Units& units, std::span<const Segment> segments,
                         std::span<const EndStress> stress, FrozenLimits limits, LiveImages images)
    : services_(services),
      kernel_(std::move(kernel)),
      anchors_(services, units, segments, limits),
      images_(std::move(images)),
      far_(segments.size()) {
  Buffer<Part> parts(segments.size());
  services.team.for_rows(anchors_.own_count(), [&](Index anchor) {
    const Index owner = anchors_.tree.original_row(anchor);
    parts[owner] = {anchors_[anchor], owner, 0, 1, anchor, {0, 1}};
  });
  adopt({anchors_, {segments.begin(), segments.end()}, parts});
  if (units.body().has_faces()) {
    at_freeze_ = layout_;
    images_at_freeze_.resize(segments.size());
  }
  sum_near_pairs();
  services.team.for_rows(anchors_.own_count(), [&](Index anchor) {
    far_[anchor] = on_stretch(stress[anchors_.tree.original_row(anchor)],
                              units.body().inside(anchors_[anchor])) -
                   near_.as<EndStress>()[anchor];
  });
}

void FrozenField::adopt(Layout layout) {
  layout.add_ghosts(services_.ranks, anchors_);
  services_.ranks.agree();
  layout_ = std::move(layout);
}

// At the freeze each anchor has one part, whose row is the anchor's number.
EndStress FrozenField::far_along(Index anchor) const {
  if (!images_.is_shallow(anchors_[anchor])) return far_[anchor];
  std::unique_lock lock(images_mutex_);
  std::optional<EndStress>& images = images_at_freeze_[anchor];
  if (!images) {
    lock.unlock();  // Two threads may both find them, and get the same.
    EndStress found{};
    LiveImages::Sum sum(images_);
    add_images_in(at_freeze_, anchor, sum, found);
    lock.lock();
    images = found;
  }
  return far_[anchor] - *images;
}

// The two moments along the anchor fix a linear profile.
EndStress FrozenField::far_stress(const Part& part) const {
  const EndStress far = far_along(part.anchor);
  const Stretch inside = units().body().inside(anchors_[part.anchor]);
  if (inside.is_empty() || part.places == std::array{inside.from, inside.from + inside.width})
    return far;
  const auto at = [&](double place) {
    const double u = (place - inside.from) / inside.width;
    return far.mean() + 6 * (std::clamp(u, -1.0, 2.0) - 0.5) * (far.second - far.first);
  };
  const Stress first = at(part.places[0]);
  const Stress second = at(part.places[1]);
  return {1.0 / 6 * (2.0 * first + second), 1.0 / 6 * (first + 2.0 * second)};
}

void FrozenField::add_images_in(const Layout& layout, Index row, LiveImages::Sum& sum,
                                EndStress& along) const {
  const std::span<const Segment> segments = layout.segments();
  const Index anchor = layout.parts()[row].anchor;
  if (!images_.is_shallow(anchors_[anchor])) return;
  layout.for_each_near(anchors_, anchor, [&](Index other, Vec3 shift) {
    sum.add_source(segments[other].shifted(shift));
  });
  sum.add_along(segments[row], along.row());
}

template <class RowOf>
void FrozenField::add_images(const RowOf& row_of, std::span<EndStress> along) const {
  if (!units().body().has_faces()) return;
  services_.team.for_blocks(std::ssize(along), 64, [&](Index first, Index end, int /*thread*/) {
    LiveImages::Sum sum(images_);
    for (Index k = first; k < end; ++k) add_images_in(layout_, row_of(k), sum, along[k]);
  });
}

void FrozenField::sum_near_pairs() {
  const auto partners_of = [this](Index row, const auto& visit) {
    layout_.for_each_near(anchors_, layout_.parts()[row].anchor, [&](Index other, Vec3 shift) {
      if (other >= row) visit(other, shift);
    });
  };
  sum_partners(services_.team, *kernel_, layout_.segments(), std::ssize(layout_.parts()),
               partners_of, near_);
}

void FrozenField::stress_on_all(std::span<EndStress> stress) {
  sum_near_pairs();
  add_images(std::identity(), near_.as<EndStress>().first(layout_.parts().size()));
  services_.team.for_rows(std::ssize(stress), [&](Index i) {
    stress[i] = {};
    for (const Index row : layout_.rows_of(i)) {
      const Part part = part_at(row);
      add_to_owner(part, far_stress(part) + near_.as<EndStress>()[row], stress[i]);
    }
  });
}

void FrozenField::stress_on(int parts, std::span<const Index> indices,
                            std::span<EndStress> stress) const {
  std::vector<Link> wanted;  // a place in `indices`, and a row
  for (Index k = 0; k < std::ssize(indices); ++k) {
    for (const Index row : layout_.rows_of(indices[k])) wanted.push_back({k, row});
  }
  Buffer<EndStress> along(wanted.size());
  const std::span<const Segment> segments = layout_.segments();
  const auto add_near = [&](Index row, double* moments, PairIntegrator& integrator) {
    // Each pair goes the same way round as in sum_near_pairs, and so gets the same rounding.
    layout_.for_each_near(anchors_, layout_.parts()[row].anchor, [&](Index other, Vec3 shift) {
      if (other >= row) return integrator.add(segments[row], segments[other], shift, moments);
      integrator.add(segments[other], segments[row], -shift, nullptr, moments);
    });
  };
  kernel_->integrate(
      std::ssize(wanted), 64, [&](Index k, PairIntegrator& integrator, int /*thread*/) {
        const Index row = wanted[k][1];
        along[k] = (parts & DDF_PART_FAR) != 0 ? far_stress(part_at(row)) : EndStress{};
        if ((parts & DDF_PART_NEAR) != 0) add_near(row, along[k].row(), integrator);
      });
  if ((parts & DDF_PART_NEAR) != 0) add_images([&](Index k) { return wanted[k][1]; }, along);
  std::ranges::fill(stress, EndStress{});
  for (Index k = 0; k < std::ssize(wanted); ++k)
    add_to_owner(part_at(wanted[k][1]), along[k], stress[wanted[k][0]]);
}

std::vector<Link> FrozenField::near_pairs() const {
  const std::span<const Part> parts = layout_.parts();
  std::vector<Link> pairs;
  for (Index i = 0; i < std::ssize(layout_.wholes()); ++i) {
    const Index first = std::ssize(pairs);
    for (const Index row : layout_.rows_of(i)) {
      layout_.for_each_near(anchors_, parts[row].anchor, [&](Index other, Vec3 /*shift*/) {
        if (other < std::ssize(parts) && parts[other].owner >= i)
          pairs.push_back({i, parts[other].owner});
      });
    }
    std::sort(pairs.begin() + first, pairs.end());
    pairs.erase(std::unique(pairs.begin() + first, pairs.end()), pairs.end());
  }
  return pairs;
}

}  // namespace ddforce
