#include "core/stepping/layout.hpp"

#include <numeric>

namespace ddforce {

Layout::Layout(const Anchors& anchors, Buffer<Segment> wholes, std::span<const Part> parts)
    : wholes_(std::move(wholes)),
      parts_(parts.size()),
      segments_(parts.size()),
      anchor_starts_(anchors.own_count() + 1),
      owner_starts_(wholes_.size() + 1),
      owned_rows_(parts.size()) {
  for (const Part& part : parts) {
    ++anchor_starts_[part.anchor + 1];
    ++owner_starts_[part.owner + 1];
  }
  std::partial_sum(anchor_starts_.begin(), anchor_starts_.end(), anchor_starts_.begin());
  std::partial_sum(owner_starts_.begin(), owner_starts_.end(), owner_starts_.begin());
  std::vector<Index> next = anchor_starts_;
  for (Index k = 0; k < std::ssize(parts); ++k) {
    const Index row = owned_rows_[k] = next[parts[k].anchor]++;
    parts_[row] = parts[k];
    segments_[row] = anchors.units.body().clipped(parts[k].segment);
  }
}

void Layout::add_ghosts(Communicator& ranks, const Anchors& anchors) {
  if (ranks.size() == 1) return;
  const Parcels<Index>& wanted = anchors.wanted_elsewhere;
  Parcels<Index> sizes{{}, wanted.counts};
  Parcels<Segment> sent{{}, std::vector<Index>(ranks.size())};
  auto anchor = wanted.rows.begin();
  for (int rank = 0; rank < ranks.size(); ++rank) {
    for (const auto end = anchor + wanted.counts[rank]; anchor != end; ++anchor) {
      sizes.rows.push_back(anchor_starts_[*anchor + 1] - anchor_starts_[*anchor]);
      sent.counts[rank] += sizes.rows.back();
      for_each_on(*anchor, [&](Index row) { sent.rows.push_back(segments_[row]); });
    }
  }
  for (const Index size : ranks.exchange(sizes).rows)
    anchor_starts_.push_back(anchor_starts_.back() + size);
  const Buffer<Segment> ghosts = ranks.exchange(sent).rows;
  segments_.insert(segments_.end(), ghosts.begin(), ghosts.end());
}

}  // namespace ddforce
