#include "core/stepping/pair_group.hpp"

#include "core/field/end_stress.hpp"
#include "core/geometry/distances.hpp"

namespace ddforce {
namespace {

/// Some of the numbers below a limit, and the place of each among them.
class Selection {
 public:
  explicit Selection(Index limit) : places_(limit, -1) {}

  void take(Index number) { places_[number] = 0; }
  /// Ends the taking, and gives the numbers in ascending order.
  std::vector<Index> close() {
    std::vector<Index> numbers;
    for (Index number = 0; number < std::ssize(places_); ++number) {
      if (places_[number] < 0) continue;
      places_[number] = std::ssize(numbers);
      numbers.push_back(number);
    }
    return numbers;
  }
  Index place_of(Index number) const { return places_[number]; }

 private:
  std::vector<Index> places_;
};

}  // namespace

std::vector<MeasuredPair> pairs_within(Services& services, const Lattice& lattice,
                                       std::span<const Segment> segments, double radius) {
  SegmentTree tree;
  tree.build(services.team, segments);
  const Buffer<RowPair> found =
      find_row_pairs(services.team, services.host()->simd, lattice, tree, tree, radius);
  std::vector<MeasuredPair> pairs(found.size());
  services.team.for_rows(std::ssize(found), [&](Index k) {
    const Index i = tree.original_row(found[k].first);
    const Index j = tree.original_row(found[k].second);
    const RowPair rows =
        i <= j ? RowPair::of(i, j, found[k].shift) : RowPair::of(j, i, -found[k].shift);
    const bool is_itself = i == j && rows.shift == Vec3{};
    pairs[k] = {rows, is_itself ? 0
                                : pair_distance(segments[rows.first],
                                                segments[rows.second].shifted(rows.shift))};
  });
  std::erase_if(pairs, [radius](const MeasuredPair& pair) { return pair.distance > radius; });
  return pairs;
}

PairGroup::PairGroup(const Units& units, const NetworkView& network, Buffer<RowPair> pairs)
    : units_(units) {
  Selection segments(network.size());
  Selection nodes(std::ssize(network.first));
  for (const RowPair& pair : pairs) {
    segments.take(pair.first);
    segments.take(pair.second);
  }
  numbers_ = segments.close();
  for (const Index i : numbers_) {
    for (const Index node : network.links[i]) nodes.take(node);
  }
  nodes_ = nodes.close();

  for (const Index node : nodes_) first_positions_.push_back(network.first[node]);
  for (const Index i : numbers_) {
    links_.push_back({nodes.place_of(network.links[i][0]), nodes.place_of(network.links[i][1])});
    first_segments_.push_back(units.segment(network.start(i), network.end(i), network.burgers[i]));
  }
  for (RowPair& pair : pairs) {
    pair = RowPair::of(segments.place_of(pair.first), segments.place_of(pair.second), pair.shift);
    if (pair.first == pair.second && pair.shift == Vec3{}) self_paired_.push_back(pair.first);
  }
  std::ranges::sort(self_paired_);
  pairs_each_with_itself_ = self_paired_.size() == numbers_.size() &&
                            std::ranges::adjacent_find(self_paired_) == self_paired_.end();
  partners_ = Partners(std::ssize(numbers_), pairs, false);
}

// Each node goes to the image nearest to where it was, so a pair keeps its image when the host
// folds a node back into the box.
void PairGroup::evaluate(const Team& team, SegmentKernel& kernel, std::span<const Vec3> positions) {
  moves_.resize(nodes_.size());
  team.for_rows(std::ssize(nodes_), [&](Index k) {
    const Vec3 position = positions[nodes_[k]];
    if (!is_finite(position))
      throw Error(DDF_INVALID_ARGUMENT, "the position of node ", nodes_[k], " is not finite");
    units_.require_in_range(position);
    moves_[k] = units_.difference(first_positions_[k], position);
  });
  segments_.resize(numbers_.size());
  team.for_rows(std::ssize(numbers_), [&](Index k) {
    const Segment& first = first_segments_[k];
    const Vec3 move = moves_[links_[k][0]];
    segments_[k] = {first.start + move, first.line + (moves_[links_[k][1]] - move), first.burgers};
  });
  const auto partners_of = [this](Index row, const auto& visit) { partners_.for_each(row, visit); };
  const Body& body = units_.body();
  const Index count = std::ssize(segments_);
  if (!body.has_faces()) return sum_partners(team, kernel, segments_, count, partners_of, moments_);
  clipped_.resize(count);
  team.for_rows(count, [&](Index k) { clipped_[k] = body.clipped(segments_[k]); });
  sum_partners(team, kernel, clipped_, count, partners_of, moments_);
  const std::span<EndStress> stress = moments_.as<EndStress>();
  team.for_rows(count,
                [&](Index k) { stress[k] = on_whole(stress[k], body.inside(segments_[k])); });
}

}  // namespace ddforce
