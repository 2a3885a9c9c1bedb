#include "core/engine/survey.hpp"

#include <numbers>

#include "core/base/hash.hpp"

namespace ddforce {
namespace {

struct Totals {
  double length = 0;
  double root_length = 0;
  double burgers_squared = 0;
  Cluster extremes;

  Totals& operator+=(const Totals& other) {
    length += other.length;
    root_length += other.root_length;
    burgers_squared += other.burgers_squared;
    extremes += other.extremes;
    return *this;
  }
};

struct Sample {
  std::vector<Key> keys;
  double population = 0;

  Sample& operator+=(const Sample& other) {
    keys.insert(keys.end(), other.keys.begin(), other.keys.end());
    return *this;
  }
};

/// Sorted keys. The hash of a segment's position decides whether it is in.
Sample take_sample(Services& services, const RootCell& root, std::span<const Segment> segments) {
  const double population = services.ranks.sum(static_cast<double>(segments.size()));
  // Pairs are what is counted, so the sample need only grow as the square root.
  const double fraction = (1000 + 6 * std::sqrt(population)) / std::max(population, 1.0);
  const auto mine =
      services.team.sum_rows<Sample>(std::ssize(segments), [&](Sample& sample, Index i) {
        const Vec3 middle = segments[i].middle();
        if (unit_fraction(hash_of(middle)) < fraction) sample.keys.push_back(root.key(middle));
      });
  const Buffer<Key> all = services.ranks.gather<Key>(mine.keys).rows;
  Sample sample{{all.begin(), all.end()}, population};
  std::ranges::sort(sample.keys);
  return sample;
}

/// The pairs of a key from each sorted list that lie in one cell of a level.
double pairs_in_cells(std::span<const Key> first, std::span<const Key> second, int level) {
  const int shift = 3 * (kMaxLevel - level);
  Index pairs = 0;
  auto begin = second.begin();
  auto end = second.begin();
  for (const Key key : first) {
    while (begin != second.end() && *begin >> shift < key >> shift) ++begin;
    while (end != second.end() && *end >> shift <= key >> shift) ++end;
    pairs += end - begin;
  }
  return static_cast<double>(pairs);
}

}  // namespace

Survey Survey::take(Services& services, const Lattice& lattice, std::span<const Segment> segments) {
  const auto mine =
      services.team.sum_rows<Totals>(std::ssize(segments), [&](Totals& totals, Index i) {
        const Segment& segment = segments[i];
        const double size = norm(segment.line);
        Cluster ends{{}, size};
        ends.middles += lattice.dual().project(segment.start);
        ends.middles += lattice.dual().project(segment.end());
        totals += {size, std::sqrt(size), norm_squared(segment.burgers), ends};
      });
  std::array sums{static_cast<double>(segments.size()), mine.length, mine.root_length,
                  mine.burgers_squared};
  services.ranks.reduce(sums, Communicator::Reduction::kSum);
  std::array<double, 7> maxima{mine.extremes.longest};
  (-mine.extremes.middles.low).store(&maxima[1]);
  mine.extremes.middles.high.store(&maxima[4]);
  services.ranks.reduce(maxima, Communicator::Reduction::kMax);

  const double rows = std::max(sums[0], 1.0);
  return {sums[0],        sums[1],
          maxima[0],      square(sums[2] / rows),
          sums[3] / rows, {-Vec3::from(&maxima[1]), Vec3::from(&maxima[4])}};
}

double Survey::line_spacing(const Lattice& lattice) const {
  double width = lattice.dimensions() == 0 ? 1 : lattice.shortest_period();
  for (Index axis = lattice.dimensions(); axis < 3; ++axis)
    width = std::max(width, bounds.extent()[axis]);
  return std::sqrt(lattice.edges().determinant() * std::pow(width, 3 - lattice.dimensions()) /
                   length);
}

double Survey::force_floor(const Lattice& lattice) const {
  return std::numbers::inv_pi / 4 * burgers_squared * length / count / line_spacing(lattice);
}

Crowding measure_crowding(Services& services, const RootCell& root,
                          std::span<const Segment> sources, std::span<const Segment> targets) {
  const bool same = services.ranks.max(sources.data() == targets.data() ? 0 : 1) == 0;
  const Sample source = take_sample(services, root, sources);
  const Sample target = same ? source : take_sample(services, root, targets);
  const auto source_count = static_cast<double>(std::max<std::size_t>(source.keys.size(), 1));
  const auto target_count = static_cast<double>(std::max<std::size_t>(target.keys.size(), 1));
  const double itself = same ? 1 : 0;

  Crowding crowding{};
  for (int level = 0; level <= kMaxLevel; ++level) {
    const bool settled = level > 0 && crowding[level - 1] <= itself && level > root.base_level();
    const double others =
        settled ? 0
                : std::max(pairs_in_cells(target.keys, source.keys, level) / target_count - itself,
                           0.0);
    crowding[level] = itself + others * source.population / source_count;
    for (Index axis = 0; axis < 3; ++axis) {
      crowding[level] = std::ldexp(crowding[level], std::max(root.doublings(axis) - level, 0));
    }
  }
  return crowding;
}

double size_holding(const Crowding& crowding, const RootCell& root, double count) {
  for (int level = 0; level < kMaxLevel; ++level) {
    if (crowding[level] <= count) return root.cell_size(level);
    const double finer = std::max(crowding[level + 1], crowding[level] / 8);
    if (finer < count) {
      return root.cell_size(level + 1) *
             std::exp2(std::log(count / finer) / std::log(crowding[level] / finer));
    }
  }
  return root.cell_size(kMaxLevel);
}

}  // namespace ddforce
