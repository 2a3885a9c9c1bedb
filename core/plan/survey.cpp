#include "core/plan/survey.hpp"

#include <numbers>

#include "core/base/hash.hpp"
#include "core/geometry/segment_tree.hpp"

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

/// With `same`, each target also counts itself.
Crowding measure_crowding(const RootCell& root, const Sample& source, const Sample& target,
                          bool same) {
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

/// A forced depth counts cells along the host's box, if that is the whole domain.
RootCell root_around(const Request& request, const Survey& survey) {
  const Bounds contents = survey.contents();
  const bool in_box = request.depth >= 0 && request.lattice.dimensions() == 0 &&
                      min(contents.low, request.box.low) == request.box.low &&
                      max(contents.high, request.box.high) == request.box.high;
  return {request.lattice, in_box ? request.box : contents, in_box};
}

/// A piece that is long beside its fellows, or beside the gaps between lines, is close to too many.
/// Nor may it span a period, or a cell of a forced depth.
double limit_on_pieces(const Request& request, const Survey& survey) {
  const double mean = survey.sources.length / survey.sources.count;
  double limit = std::min(2 * mean, std::max(survey.line_spacing, 1.0));
  if (request.depth >= 0) {
    const double cell = survey.root.cell_size(survey.root.base_level() + request.depth);
    limit = std::min(limit, std::max(cell, mean / 16));
  }
  return round_up_geometrically(std::min(limit, 0.8 * request.lattice.shortest_period()), 4);
}

}  // namespace

Census Census::take(Services& services, const Lattice& lattice, std::span<const Segment> segments) {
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

double Census::line_spacing(const Lattice& lattice) const {
  double width = lattice.dimensions() == 0 ? 1 : lattice.shortest_period();
  for (Index axis = lattice.dimensions(); axis < 3; ++axis)
    width = std::max(width, bounds.extent()[axis]);
  return std::sqrt(lattice.edges().determinant() * std::pow(width, 3 - lattice.dimensions()) /
                   length);
}

double Census::force_floor(const Lattice& lattice) const {
  return std::numbers::inv_pi / 4 * burgers_squared * length / count / line_spacing(lattice);
}

Survey Survey::take(Services& services, const Request& request, CutNetwork& pieces) {
  const Lattice& lattice = request.lattice;
  const bool same = pieces.targets_are_sources = request.kind == Request::Targets::kSources;
  Survey survey;
  survey.sources = Census::take(services, lattice, request.sources);
  survey.targets = same ? survey.sources : Census::take(services, lattice, request.targets);
  if (survey.is_empty()) return survey;
  survey.root = root_around(request, survey);
  survey.line_spacing = survey.sources.line_spacing(lattice);

  const double limit = limit_on_pieces(request, survey);
  survey.longest_piece = std::min(limit, round_up_geometrically(survey.sources.longest, 4));
  survey.mean_piece = std::min(limit, survey.sources.length / survey.sources.count);
  const auto cut = [&](Pieces& made, std::span<const Segment> segments) {
    made.cut(services.team, lattice, segments, limit);
    return take_sample(services, survey.root, made.all());
  };
  const Sample sources = cut(pieces.sources, request.sources);
  const Sample targets = same ? sources : cut(pieces.other_targets, request.targets);
  survey.source_pieces = static_cast<Index>(sources.population);
  survey.target_pieces = static_cast<Index>(targets.population);
  survey.crowding = measure_crowding(survey.root, sources, targets, same);
  return survey;
}

double Survey::radius_holding(double count) const {
  constexpr double kRadiusOfUnitVolume = 0.62;
  int level = 0;
  for (; level < kMaxLevel && crowding[level] > count; ++level) {
    const double finer = std::max(crowding[level + 1], crowding[level] / 8);
    if (finer >= count) continue;
    const double between = std::log(count / finer) / std::log(crowding[level] / finer);
    return kRadiusOfUnitVolume * root.cell_size(level + 1) * std::exp2(between);
  }
  return kRadiusOfUnitVolume * root.cell_size(level);
}

}  // namespace ddforce
