#include "tools/network/polylines.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "tools/network/join_ends.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

bool lies_between(Vec3 point, Vec3 start, Vec3 end, double tolerance) {
  const Vec3 chord = end - start;
  const double along = std::clamp(dot(point - start, chord) / norm_squared(chord), 0.0, 1.0);
  return norm(start + along * chord - point) <= tolerance;
}

/// Appends `rest` to `line` if it goes straight on from an image of the line's last vertex.
bool append_across_face(Polyline& line, const Polyline& rest, const Box& box, double tolerance) {
  const Vertex exit = line.vertices.back();
  const Vec3 jump = exit.position - rest.vertices.front().position;
  const Vec3 period = box.nearest_period(jump);
  const Vec3 shift = exit.shift + period;
  if (period == Vec3{} || !(norm(jump - period) <= tolerance) ||
      !lies_between(exit.unwrapped(), line.vertices.end()[-2].unwrapped(),
                    rest.vertices[1].position + shift, tolerance)) {
    return false;
  }
  line.vertices.pop_back();
  for (const Vertex& vertex : std::span(rest.vertices).subspan(1)) {
    line.vertices.push_back({vertex.position, vertex.line, shift});
  }
  return true;
}

/// Into how many equal parts a segment must be cut, for each to stay clear of half a period.
Index part_count(const Network& network, Vec3 span, Index line) {
  constexpr double kLongestPart = 0.49;
  const Box box = network.joining_box();
  const Vec3 periods = box.edges.dual().project(span);
  double most = 0;
  for (Index axis = 0; axis < 3; ++axis) {
    if (box.periodic[axis]) most = std::max(most, std::abs(periods[axis]));
  }
  if (!is_finite(span) || most > kMaxPeriods) {
    throw Error(DDF_LIMIT_EXCEEDED, network.provenance.place(line),
                ": the segment to this point spans more than the limit of ", kMaxPeriods,
                " periods");
  }
  return 1 + static_cast<Index>(most / kLongestPart);
}

/// Goes on from the node added last, which is at `from`.
void extend_to(Network& network, const Vertex& from, const Vertex& to, Vec3 burgers) {
  const Vec3 span = to.unwrapped() - from.unwrapped();
  const Index parts = part_count(network, span, to.line);
  constexpr double kBytesPerNode = 200;
  if (parts > 1)
    require_room("nodes", static_cast<double>(network.node_count() + parts), kBytesPerNode);
  for (Index part = 1; part <= parts; ++part) {
    const double along = static_cast<double>(part) / static_cast<double>(parts);
    network.add_node({}, part < parts ? from.position + along * span : to.position, 0, to.line);
    network.add_segment({network.node_count() - 2, network.node_count() - 1}, burgers, to.line);
  }
}

}  // namespace

void mend_cuts(std::vector<Polyline>& lines, const Box& box, double tolerance) {
  std::vector<Polyline> mended;
  for (Polyline& line : lines) {
    const bool is_rest = line.may_continue && !mended.empty() &&
                         append_across_face(mended.back(), line, box, tolerance);
    if (!is_rest) mended.push_back(std::move(line));
  }
  lines = std::move(mended);
}

std::vector<Vec3> end_positions(const std::vector<Polyline>& lines) {
  std::vector<Vec3> ends;
  for (const Polyline& line : lines) {
    ends.push_back(line.vertices.front().position);
    ends.push_back(line.vertices.back().position);
  }
  return ends;
}

void add_polylines(Network& network, const std::vector<Polyline>& lines,
                   const std::vector<Index>& first_end) {
  std::vector<Index> node_of_end;
  for (const auto& [vertices, burgers, may_continue] : lines) {
    node_of_end.push_back(network.node_count());
    network.add_node({}, vertices.front().position, 0, vertices.front().line);
    for (std::size_t i = 1; i < vertices.size(); ++i) {
      extend_to(network, vertices[i - 1], vertices[i], burgers);
    }
    node_of_end.push_back(network.node_count() - 1);
  }
  std::vector<Index> first(network.positions.size());
  std::iota(first.begin(), first.end(), 0);
  for (std::size_t end = 0; end < node_of_end.size(); ++end) {
    first[node_of_end[end]] = node_of_end[first_end[end]];
  }
  merge_nodes(network, std::move(first));
}

}  // namespace ddforce::tools
