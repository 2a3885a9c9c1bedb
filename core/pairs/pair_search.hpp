// The one search of the near field: it finds the pairs of pieces that are close, and those that are
// only within a cutoff, for one leaf of targets at a time.
//
// The k-d tree gives the leaves of sources around that leaf. Each target is then held against all
// eight sources of such a leaf at once. That is done in single precision about the leaf's centre,
// with a margin for rounding, so a pair at the very limit may be found, and none within is missed.
#pragma once

#include "core/geometry/segment_tree.hpp"

namespace ddforce {

struct SearchRule {
  Reach close;
  /// Other pairs are found if two of their points may be within the cutoff. Those lie within
  /// `spread` times its length of each one's middle.
  double cutoff = 0;
  double spread = 0;
  /// The targets are the sources, and a pair is found only from its earlier member. A segment is
  /// still found with itself, and with each of its own images. `close` must then be symmetric.
  bool is_mutual = false;

  /// Takes in both.
  Reach widest() const {
    return {std::max(cutoff, close.gap), close.target_lengths, close.source_lengths};
  }
};

/// One thread's search, and what it last found, on cache lines of its own.
class alignas(64) PairSearch {
 public:
  /// A leaf of sources, and the lattice vector by which it is moved. Equal shifts come in a row.
  struct Neighbour {
    Index leaf;
    Vec3 shift;
  };

  /// A neighbour's number, and then three bits each for a target's and a source's place in their
  /// leaves.
  struct Pair {
    std::uint32_t bits;

    Index neighbour() const { return bits >> 6; }
    Index target() const { return bits >> 3 & 7; }
    Index source() const { return bits & 7; }
  };

  /// What the vectorised part works on.
  struct Lists {
    struct Nearby {
      const SegmentTree::Lanes* lanes;
      std::array<float, 3> centre;  ///< from that of the targets
      std::array<float, 3> half_size;
      float longest;
      float rounding;
      bool is_halved;  ///< a target takes only the sources from its own place on
    };
    std::vector<Nearby> nearby;
    Buffer<std::uint32_t> rows;  ///< a target and a neighbour: a Pair without its last three bits
    Buffer<Pair> close;
    Buffer<Pair> within_cutoff;
  };

  explicit PairSearch(int simd);

  void run(const Lattice& lattice, const SegmentTree& targets, Index leaf,
           const SegmentTree& sources, const SearchRule& rule);

  std::span<const Neighbour> neighbours() const { return neighbours_; }
  /// Both are in the order of the neighbours, and no pair is in both.
  std::span<const Pair> close() const { return lists_.close; }
  std::span<const Pair> within_cutoff() const { return lists_.within_cutoff; }

 private:
  void (*find_pairs_)(const SegmentTree::Lanes& targets, const SearchRule& rule, Lists& lists);
  std::vector<Neighbour> neighbours_;
  Lists lists_;
};

}  // namespace ddforce
