// Forces within a time step, with the far field held still.
//
// The stress along each segment is split into that of its near segments, and the rest. The split is
// made after the fact, by taking the near pairs out of the whole, so it works with every method;
// and on the host's own ranks, so that trials need no communication.
#pragma once

#include <mutex>
#include <optional>

#include "core/field/end_stress.hpp"
#include "core/stepping/layout.hpp"
#include "core/stepping/live_images.hpp"

namespace ddforce {

class FrozenField {
 public:
  /// `stress` is the whole elastic stress along `segments`. Collective.
  FrozenField(Services& services, std::shared_ptr<SegmentKernel> kernel, const Units& units,
              std::span<const Segment> segments, std::span<const EndStress> stress,
              FrozenLimits limits, LiveImages images);

  SegmentKernel& kernel() const { return *kernel_; }
  const Units& units() const { return anchors_.units; }
  const Anchors& anchors() const { return anchors_; }
  const Layout& layout() const { return layout_; }
  const LiveImages& images() const { return images_; }

  /// Takes a layout from `follow_network`. Collective.
  void adopt(Layout layout);

  /// The far stress of a part's anchor, along the part, which is inside the body.
  EndStress far_stress(const Part& part) const;
  /// The whole stress along all segments. It takes each near pair once.
  void stress_on_all(std::span<EndStress> stress);
  /// The DDF_PART_FAR and DDF_PART_NEAR parts of the stress along some.
  void stress_on(int parts, std::span<const Index> indices, std::span<EndStress> stress) const;

  /// Each i <= j of this rank's own, once.
  std::vector<Link> near_pairs() const;

 private:
  Part part_at(Index row) const { return layout_.parts()[row].clipped(units().body()); }
  void sum_near_pairs();
  void add_images_in(const Layout& layout, Index row, LiveImages::Sum& sum, EndStress& along) const;
  EndStress far_along(Index anchor) const;
  /// Adds the live images to along[k], for the part in row_of(k).
  template <class RowOf>
  void add_images(const RowOf& row_of, std::span<EndStress> along) const;

  Services& services_;
  std::shared_ptr<SegmentKernel> kernel_;
  Anchors anchors_;
  Layout layout_;
  LiveImages images_;
  Buffer<EndStress> far_;  // along each anchor, as far as it is inside the body
  FieldRows near_;         // likewise along each part, as last summed

  // Live images are dear, and trials need those of only a few anchors. So they stay in `far_`, and
  // are found and taken out when an anchor is first used.
  Layout at_freeze_;
  mutable std::vector<std::optional<EndStress>> images_at_freeze_;
  mutable std::mutex images_mutex_;
};

/// Adds the stress along a part to that along its owner.
inline void add_to_owner(const Part& part, EndStress along_part, EndStress& along_owner) {
  add_part(kStressField.components, along_part.row(), part.from, part.width, along_owner.row());
}

}  // namespace ddforce
