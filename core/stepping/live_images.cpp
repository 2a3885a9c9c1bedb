#include "core/stepping/live_images.hpp"

namespace ddforce {
namespace {

/// At the frozen places their error cancels, and after a move that of the far stress is larger.
constexpr double kLiveAccuracy = 1e-3;

}  // namespace

LiveOctaves::LiveOctaves(std::shared_ptr<SegmentKernel> their_kernel, const Body& body)
    : kernel(std::move(their_kernel)), octaves(*kernel, body, kLiveAccuracy) {}

// Waves much longer than a film is thick would bend it under the loose ends of the near segments.
LiveImages::LiveImages(const Services& services, std::shared_ptr<LiveOctaves> kept,
                       FrozenLimits limits, double piece)
    : services_(services), kept_(std::move(kept)), deepest_(limits.near_radius + limits.max_move) {
  if (!kept_) return;
  const Body& body = kept_->octaves.body();
  octaves_ = kept_->octaves.above(
      std::max(0.25 / (deepest_ + piece), body.is_film() ? 1 / body.thickness() : 0));
  Index bytes = 0;
  for (surfaces::Octave* octave : octaves_) {
    if (octave->depth() > 0) octave->tables(services, services.team, bytes);
  }
}

void LiveImages::Sum::add_source(const Segment& source) {
  sources_.push_back(images_.kept_->octaves.body().in_frame(source));
}

void LiveImages::Sum::add_along(const Segment& target, double* moments) {
  const Body& body = images_.kept_->octaves.body();
  const Segment in_frame = body.in_frame(target);
  const auto all = [this](Index /*target*/, std::vector<Segment>& found) { found = sources_; };
  if (target.line != Vec3{})
    sum_.add(images_.octaves_, {sources_, {&in_frame, 1}, {}, all}, moments);
  sources_.clear();
}

}  // namespace ddforce
