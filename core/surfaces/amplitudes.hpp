// The amplitudes of an octave's boxes, and their way to the ranks that have targets around them.
#pragma once

#include "core/parallel/communicator.hpp"
#include "core/surfaces/octave.hpp"

namespace ddforce::surfaces {

class Amplitudes {
 public:
  /// Learns the boxes that hold each rank's targets, which are sorted. Collective.
  void ask(Communicator& ranks, const Octave& octave, std::span<const Bundle> targets);
  /// The boxes around those of any rank, sorted.
  std::span<const BoxKey> wanted() const { return wanted_; }

  /// Makes room for those of each of these bundles of sources, which are sorted by their boxes.
  void make_room(const WaveTables& tables, std::span<Bundle> bundles);
  /// Adds up those of each box over its bundles and over the ranks. Collective.
  void share(Communicator& ranks, const WaveTables& tables);
  /// Appends those around a box of targets.
  void find_near(const Octave& octave, const BoxKey& box, std::vector<NearBox>& near) const;

 private:
  struct Row {
    BoxKey box;
    Index place;
  };
  void add_up(const WaveTables& tables);

  std::vector<std::pair<BoxKey, int>> wanted_by_;  // and the rank
  std::vector<BoxKey> wanted_;
  std::vector<Row> rows_;
  Index row_bytes_ = 0;
  Buffer<std::byte> values_;
};

}  // namespace ddforce::surfaces
