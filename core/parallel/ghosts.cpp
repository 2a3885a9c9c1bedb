#include "core/parallel/ghosts.hpp"

#include <bit>

namespace ddforce {
namespace {

/// For each other rank, in ascending order, the sources within reach of the boxes that it shows.
Parcels<Index> near_covers(Communicator& ranks, const Lattice& lattice, const SegmentTree& sources,
                           const SegmentTree& targets, const Reach& reach) {
  // About 4096 boxes in all, and 8 to 128 a rank.
  const int depth =
      std::clamp(13 - static_cast<int>(std::bit_width(static_cast<unsigned>(ranks.size()))), 3, 7);
  const Parcels<Cluster> covers = ranks.gather<Cluster>(targets.cover(depth));

  Parcels<Index> selection{{}, std::vector<Index>(ranks.size())};
  std::vector<int> last_taker(sources.segments().size(), -1);
  const Cluster* cluster = covers.rows.data();
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const auto take = [&](const SegmentTree::Node& leaf, Vec3 shift) {
      for (Index i = leaf.first; i < leaf.first + leaf.count; ++i) {
        if (last_taker[i] == rank) continue;
        const Vec3 middle = sources.segments()[i].middle() + shift;
        if (gap_squared(cluster->middles, {middle, middle}) <=
            square(reach(cluster->longest, sources.length(i)))) {
          last_taker[i] = rank;
          selection.rows.push_back(i);
          ++selection.counts[rank];
        }
      }
    };
    for (Index k = 0; k < covers.counts[rank]; ++k, ++cluster) {
      if (rank != ranks.rank()) sources.for_each_near_leaf(lattice, *cluster, reach, take);
    }
    std::sort(selection.rows.end() - selection.counts[rank], selection.rows.end());
  }
  return selection;
}

/// Boxes around a few candidates each, and where each box's candidates end.
struct Offers {
  Parcels<Cluster> boxes;
  std::vector<Index> ends;
};

Offers box_up(const Parcels<Index>& candidates, const SegmentTree& sources) {
  constexpr Index kRun = 16;  // so many in a row of the tree are close together
  Offers offers{{{}, std::vector<Index>(candidates.counts.size())}, {}};
  Index at = 0;
  for (Index rank = 0; rank < std::ssize(candidates.counts); ++rank) {
    for (const Index end = at + candidates.counts[rank]; at < end; ++offers.boxes.counts[rank]) {
      Cluster box;
      for (const Index run = candidates.rows[at] / kRun;
           at < end && candidates.rows[at] / kRun == run; ++at) {
        const Vec3 middle = sources.segments()[candidates.rows[at]].middle();
        box += {{middle, middle}, sources.length(candidates.rows[at])};
      }
      offers.boxes.rows.push_back(box);
      offers.ends.push_back(at);
    }
  }
  return offers;
}

/// For each box offered, whether the rank that it goes to has a target within its reach.
Buffer<char> ask_takers(Communicator& ranks, const Lattice& lattice, const Parcels<Cluster>& boxes,
                        const SegmentTree& targets, const Reach& reach) {
  const Parcels<Cluster> offered = ranks.exchange(boxes);
  const Reach reversed{reach.gap, reach.source_lengths, reach.target_lengths};
  Buffer<char> answers(offered.rows.size(), 0);
  for (Index i = 0; i < std::ssize(answers); ++i) {
    const Cluster& box = offered.rows[i];
    const auto look_in = [&](const SegmentTree::Node& leaf, Vec3 shift) {
      for (Index k = leaf.first; k < leaf.first + leaf.count && answers[i] == 0; ++k) {
        const Vec3 middle = targets.segments()[k].middle() + shift;
        answers[i] = static_cast<char>(gap_squared(box.middles, {middle, middle}) <=
                                       square(reversed(box.longest, targets.length(k))));
      }
    };
    targets.for_each_near_leaf(lattice, box, reversed, look_in);
  }
  Buffer<char> wanted(boxes.rows.size());
  ranks.start_exchange(answers.data(), offered.counts, wanted.data(), boxes.counts, 1).wait();
  return wanted;
}

}  // namespace

// A box around sparse targets may hold a whole dense cluster, so its rank is asked first.
Parcels<Index> select_ghosts(Communicator& ranks, const Lattice& lattice,
                             const SegmentTree& sources, const SegmentTree& targets,
                             const Reach& reach) {
  const Parcels<Index> candidates = near_covers(ranks, lattice, sources, targets, reach);
  const Offers offers = box_up(candidates, sources);
  const Buffer<char> wanted = ask_takers(ranks, lattice, offers.boxes, targets, reach);
  Parcels<Index> selection{{}, std::vector<Index>(ranks.size())};
  for (Index rank = 0, box = 0, at = 0; rank < ranks.size(); ++rank) {
    for (Index k = 0; k < offers.boxes.counts[rank]; ++k, at = offers.ends[box++]) {
      if (wanted[box] == 0) continue;
      selection.rows.insert(selection.rows.end(), candidates.rows.begin() + at,
                            candidates.rows.begin() + offers.ends[box]);
      selection.counts[rank] += offers.ends[box] - at;
    }
  }
  return selection;
}

Parcels<Segment> pack_ghosts(const Parcels<Index>& selection, std::span<const Segment> segments) {
  Parcels<Segment> parcels{Buffer<Segment>(selection.rows.size()), selection.counts};
  std::ranges::transform(selection.rows, parcels.rows.begin(),
                         [segments](Index i) { return segments[i]; });
  return parcels;
}

}  // namespace ddforce
