// The images that stay live in a frozen network with free faces.
//
// A part on an anchor near a face feels the images and the virtual lines of its near segments, its
// own among them, at their present places. That takes only waves up to a few times as long as the
// near radius. Longer ones hardly change in a move, and stay in the far stress with all the rest.
#pragma once

#include "core/pairs/segment_kernel.hpp"
#include "core/stepping/anchors.hpp"
#include "core/surfaces/image_sum.hpp"
#include "core/surfaces/octaves.hpp"

namespace ddforce {

/// The octaves for that, which are kept from one freeze to the next.
struct LiveOctaves {
  LiveOctaves(std::shared_ptr<SegmentKernel> their_kernel, const Body& body);

  std::shared_ptr<SegmentKernel> kernel;
  surfaces::Octaves octaves;
};

class LiveImages {
 public:
  /// With no octaves no anchor is shallow. `piece` is the usual length of a segment.
  LiveImages(const Services& services, std::shared_ptr<LiveOctaves> kept, FrozenLimits limits,
             double piece);

  bool is_shallow(const Segment& anchor) const {
    return kept_ && kept_->octaves.body().least_depth(anchor) <= deepest_;
  }

  /// One thread's sum for one target after another.
  class Sum {
   public:
    explicit Sum(const LiveImages& images)
        : images_(images), sum_(images.services_, team_, alone_) {}

    /// Both take segments that are inside the body.
    void add_source(const Segment& source);
    /// Adds the images of the sources that were added since the last target.
    void add_along(const Segment& target, double* moments);

   private:
    const LiveImages& images_;
    Team team_;
    Communicator alone_;
    surfaces::ImageSum sum_;
    std::vector<Segment> sources_;
  };

 private:
  const Services& services_;
  std::shared_ptr<LiveOctaves> kept_;
  std::vector<surfaces::Octave*> octaves_;
  double deepest_;
};

}  // namespace ddforce
