#include "core/surfaces/panels.hpp"

#include "core/geometry/distances.hpp"
#include "core/math/gauss.hpp"

namespace ddforce::surfaces {
namespace {

/// A point on its own costs as much as a box or two of a line, so sampling takes more than this.
constexpr double kFewestBoxesToSample = 8;

double top_of(const Segment& segment) {
  return std::max(segment.start.z + std::min(segment.line.z, 0.0), 0.0);
}

Vec3 flat(Vec3 v) { return {v.x, v.y, 0}; }
Segment flat(const Segment& segment) { return {flat(segment.start), flat(segment.line), {}}; }

/// Where start + u run lies from `low` up to `high`, either of which may be infinite. Neighbouring
/// ranges share the segment exactly, however nearly it runs along their border.
Stretch stretch_between(double start, double run, double low, double high) {
  if (run == 0) return {0, start >= low && start < high ? 1.0 : 0.0};
  const double at_low = std::clamp((low - start) / run, 0.0, 1.0);
  const double at_high = std::clamp((high - start) / run, 0.0, 1.0);
  return {std::min(at_low, at_high), std::abs(at_high - at_low)};
}

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// The rows or the columns of boxes that a segment crosses.
struct Crossing {
  Crossing(const Segment& segment, Index axis, double box)
      : start(segment.start[axis]),
        run(segment.line[axis]),
        size(box),
        first(static_cast<Index>(std::floor((start + std::min(run, 0.0)) / size))),
        last(static_cast<Index>(std::floor((start + std::max(run, 0.0)) / size))) {}

  Stretch within(Index row) const {
    if (first == last) return {};
    return stretch_between(start, run, row == first ? -kNoLimit : static_cast<double>(row) * size,
                           row == last ? kNoLimit : static_cast<double>(row + 1) * size);
  }

  double start, run, size;
  Index first, last;
};

}  // namespace

std::optional<PanelCutter::Piece> PanelCutter::shallow_part(Index side, Index owner,
                                                            const Segment& segment) const {
  if (!body_.is_free(side)) return std::nullopt;
  const double thickness = body_.thickness();
  const double depth = octave_.joins_faces() ? thickness / 2 : octave_.depth();
  const Stretch stretch =
      stretch_between(segment.start.z, segment.line.z, side == 0 ? -kNoLimit : thickness - depth,
                      side == 0 ? depth : kNoLimit);
  if (stretch.is_empty()) return std::nullopt;
  Segment part = stretch.of(segment);
  if (side == 1) part = {Vec3{0, 0, thickness} - part.start, -part.line, part.burgers};
  return Piece{side, owner, part, stretch};
}

void PanelCutter::cut_for_gauss(const BoxKey& box, const Piece& piece) {
  const Segment& segment = piece.segment;
  const double depth = top_of(segment);
  const Index points = octave_.points_for(depth, std::abs(segment.line.z), norm(segment.line));
  if (points <= Octave::kMostPoints) {
    panels_.push_back({box, segment, piece.owner, piece.stretch, points, octave_.waves_at(depth)});
    return;
  }
  // The shallow part of a steep line is the hard one, and is made the shorter.
  const double share = std::abs(segment.line.z) > 2 * depth + 1 ? 0.25 : 0.5;
  const double cut = segment.line.z > 0 ? share : 1 - share;
  cut_for_gauss(box, piece.part({0, cut}));
  cut_for_gauss(box, piece.part({cut, 1 - cut}));
}

void PanelCutter::cut_at_boxes(const Piece& piece, const std::span<const BoxKey>* wanted,
                               bool is_foot) {
  const double size = octave_.box();
  const auto take = [&](const BoxKey& box, Piece part) {
    if (part.stretch.is_empty()) return;
    if (std::isfinite(size)) {
      part.segment.start -=
          size * Vec3{static_cast<double>(box.x) + 0.5, static_cast<double>(box.y) + 0.5, 0};
    }
    if (!is_foot) return cut_for_gauss(box, part);
    panels_.push_back({box, part.segment, part.owner, {}, 0, octave_.waves_at(0)});
  };
  if (!std::isfinite(size)) return take({piece.side, 0, 0}, piece);

  const auto first_from = [wanted](const BoxKey& box) {
    if (wanted == nullptr) return box;
    const auto found = std::ranges::lower_bound(*wanted, box);
    return found == wanted->end() ? BoxKey{2, 0, 0} : *found;
  };
  const Crossing columns(piece.segment, 0, size);
  for (Index x = columns.first; x <= columns.last;) {
    const Piece column = piece.part(columns.within(x));
    const Crossing rows(column.segment, 1, size);
    BoxKey box = first_from({piece.side, x, rows.first});
    for (; box <= BoxKey{piece.side, x, rows.last}; box = first_from({piece.side, x, box.y + 1}))
      take(box, column.part(rows.within(box.y)));
    if (box.side != piece.side) break;
    x = std::max(x + 1, box.x);
  }
}

// What varies along the target is its own depth, and each neighbour's depth and distance sideways.
Index PanelCutter::sparse_points(const Segment& segment,
                                 std::span<const Segment> neighbours) const {
  const Segment path = flat(segment);
  const double depth = top_of(segment);
  const double rise = std::abs(segment.line.z);
  Index points = std::max<Index>(octave_.points_for(depth, rise, rise), 2);
  for (const Segment& other : neighbours) {
    const Segment beside = flat(other);
    if (std::min(distance_to(path, beside.start), distance_to(path, beside.end())) < octave_.box())
      return Octave::kMostPoints + 1;
    const double from = std::clamp(place_along(beside, path.start), 0.0, 1.0);
    const Segment part =
        other.part(from, std::clamp(place_along(beside, path.end()), 0.0, 1.0) - from);
    const double sideways = norm(cross(normalized(beside.line), path.line));
    const double sinking = std::abs(part.line.z);
    points = std::max(points, octave_.points_for(std::min(depth, top_of(part)), rise + sinking,
                                                 rise + sinking + sideways));
  }
  return points;
}

void PanelCutter::sample_sparsely(const Piece& piece, std::vector<Segment> neighbours) {
  const Segment path = flat(piece.segment);
  const double boxes = norm(path.line) / octave_.box();
  if (boxes < kFewestBoxesToSample) return cut_at_boxes(piece, nullptr, false);
  std::erase_if(neighbours, [&](const Segment& other) {
    return distance_between(path, flat(other)) > octave_.box();
  });
  if (neighbours.empty()) return;
  const Index points = sparse_points(piece.segment, neighbours);
  if (points > Octave::kMostPoints || 2 * static_cast<double>(points) > boxes) {
    sample_sparsely(piece.part({0, 0.5}), neighbours);
    return sample_sparsely(piece.part({0.5, 0.5}), std::move(neighbours));
  }
  for (const auto [place, weight] : gauss_rule(points)) {
    cut_at_boxes({piece.side, piece.owner, piece.segment.part(place, 0),
                  piece.stretch.part({place - weight / 2, weight})},
                 nullptr, false);
  }
}

void PanelCutter::cut_target(Index owner, const Segment& target, const NeighbourSearch& search) {
  for (const Index side : {0, 1}) {
    const std::optional<Piece> piece = shallow_part(side, owner, target);
    if (!piece) continue;
    const double shortest = std::max(kFewestBoxesToSample * octave_.box(),
                                     2 * std::hypot(octave_.box(), octave_.depth()));
    if (octave_.joins_faces() || !(norm_squared(flat(piece->segment.line)) > square(shortest))) {
      cut_at_boxes(*piece, nullptr, false);
      continue;
    }
    std::vector<Segment> found;
    std::vector<Segment> neighbours;
    search(owner, found);
    for (const Segment& source : found) {
      if (const auto part = shallow_part(side, 0, source)) neighbours.push_back(part->segment);
    }
    sample_sparsely(*piece, std::move(neighbours));
  }
}

void PanelCutter::cut_source(const Segment& source, std::span<const BoxKey> wanted) {
  if (source.line == Vec3{}) return;
  for (const Index side : {0, 1}) {
    const std::optional<Piece> piece = shallow_part(side, 0, source);
    if (!piece) continue;
    cut_at_boxes(*piece, &wanted, false);
    // A virtual line runs outwards. It carries on from a second end, and leads up to a first.
    for (const auto& [end, sign] : {std::pair(source.start, -1.0), {source.end(), 1.0}}) {
      const Vec3 foot = side == 0 ? end : Vec3{0, 0, body_.thickness()} - end;
      if (foot.z <= Body::kTouching)
        cut_at_boxes({side, 0, {foot, {}, sign * source.burgers}, {}}, &wanted, true);
    }
  }
}

}  // namespace ddforce::surfaces
