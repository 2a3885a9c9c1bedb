// A level's translations, regrouped so that each operator is applied to many pairs in a row.
//
// A wave is a run of targets whose sources are transformed together, which bounds the scratch
// memory. A block is the part of a wave that one task handles. Every target takes its translations
// in the order of their offsets, so no result depends on how waves and blocks were cut.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plugins/support/host.hpp"

namespace ddforce::interpolation {

/// The pairs with offset o are starts[o] up to starts[o + 1].
struct Block {
  std::span<const Index> slots;  ///< of the targets' local expansions
  std::vector<std::int32_t> starts;
  std::vector<std::int32_t> sources;  ///< places in the wave's sources
  std::vector<std::int32_t> targets;  ///< places in `slots`
};

class Schedule {
 public:
  static constexpr Index kMaxBlockTargets = 128;

  /// Calls body() for each wave in turn. A transformed source takes `source_bytes`.
  template <class Body>
  void for_each_wave(plugin::Host host, const ddf_translations& level, Index offset_count,
                     Index source_bytes, const Body& body) {
    const Index step = wave_targets(host, source_bytes);
    for (Index first = 0; first < level.target_count; first += step) {
      const Index end = std::min(first + step, level.target_count);
      number_sources(level, first, end);
      cut_blocks(host, level, first, end, offset_count);
      body();
    }
  }

  /// The slots of the wave's multipoles.
  std::span<const std::int32_t> sources() const { return sources_; }
  std::span<const Block> blocks() const { return std::span(blocks_).first(block_count_); }

 private:
  static Index wave_targets(plugin::Host host, Index source_bytes);
  void number_sources(const ddf_translations& level, Index first, Index end);
  void cut_blocks(plugin::Host host, const ddf_translations& level, Index first, Index end,
                  Index offset_count);
  void sort_by_offset(const ddf_translations& level, Index first, Block& block) const;

  std::vector<std::int32_t> sources_;
  std::vector<std::int32_t> places_;  // of each slot in sources_, or -1
  std::vector<Block> blocks_;
  Index block_count_ = 0;
};

}  // namespace ddforce::interpolation
