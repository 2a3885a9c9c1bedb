#include "plugins/support/interpolation/schedule.hpp"

#include <numeric>

namespace ddforce::interpolation {

Index Schedule::wave_targets(plugin::Host host, Index source_bytes) {
  // A wave has two to three times as many sources as targets; a smaller one would repeat more of
  // its neighbours' transforms.
  constexpr Index kTargetBytes = Index{16} << 20;
  const Index targets = std::clamp<Index>(kTargetBytes / source_bytes, 512, 4096);
  return round_up(targets, kMaxBlockTargets * host->threads);
}

void Schedule::number_sources(const ddf_translations& level, Index first, Index end) {
  for (const std::int32_t slot : sources_) places_[slot] = -1;
  sources_.clear();
  for (Index i = level.starts[first]; i < level.starts[end]; ++i) {
    const std::int32_t slot = level.translations[i].source;
    if (slot >= std::ssize(places_)) places_.resize(slot + 1, -1);
    if (places_[slot] >= 0) continue;
    sources_.push_back(slot);
    places_[slot] = static_cast<std::int32_t>(sources_.size() - 1);
  }
}

void Schedule::cut_blocks(plugin::Host host, const ddf_translations& level, Index first, Index end,
                          Index offset_count) {
  constexpr Index kSiblings = 8;
  const Index share = (end - first + host->threads - 1) / host->threads;
  const Index step = std::min(round_up(share, kSiblings), kMaxBlockTargets);
  block_count_ = (end - first + step - 1) / step;
  if (std::ssize(blocks_) < block_count_) blocks_.resize(block_count_);
  host.parallel_for(block_count_, [&](Index item, Index /*thread*/) {
    const Index start = first + item * step;
    Block& block = blocks_[item];
    block.slots = {level.targets + start, level.targets + std::min(start + step, end)};
    block.starts.assign(offset_count + 2, 0);
    sort_by_offset(level, start, block);
  });
}

/// A counting sort. The counts go two places up, so that filling leaves `starts` where it belongs.
void Schedule::sort_by_offset(const ddf_translations& level, Index first, Block& block) const {
  const Index* starts = level.starts + first;
  const Index count = std::ssize(block.slots);
  for (Index i = starts[0]; i < starts[count]; ++i)
    ++block.starts[level.translations[i].offset + 2];
  std::partial_sum(block.starts.begin(), block.starts.end(), block.starts.begin());
  block.sources.resize(block.starts.back());
  block.targets.resize(block.starts.back());
  for (std::int32_t target = 0; target < count; ++target) {
    for (Index i = starts[target]; i < starts[target + 1]; ++i) {
      const auto [source, offset] = level.translations[i];
      const Index pair = block.starts[offset + 1]++;
      block.sources[pair] = places_[source];
      block.targets[pair] = target;
    }
  }
  block.starts.pop_back();
}

}  // namespace ddforce::interpolation
