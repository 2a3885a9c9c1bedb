#include "tools/network/checks.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace ddforce::tools {
namespace {

/// Names the first segment for whose ends `is_suspect` holds, and counts the others.
template <class Test>
std::optional<std::string> warn_of_segments(const Network& network, const Test& is_suspect,
                                            const char* verb, const char* plural_verb,
                                            const std::string& complaint) {
  Index count = 0;
  Index first = 0;
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    const auto [from, to] = network.links[segment];
    if (is_suspect(network.positions[from], network.positions[to]) && count++ == 0) first = segment;
  }
  if (count == 0) return std::nullopt;
  return text(network.provenance.place(network.provenance.segment_lines[first]), ": this segment ",
              count > 1 ? text("and ", count - 1, " more ", plural_verb) : verb, " ", complaint);
}

}  // namespace

TagIndex::TagIndex(const Network& network) {
  sorted_.reserve(network.tags.size());
  for (Index node = 0; node < network.node_count(); ++node) {
    sorted_.emplace_back(network.tags[node], node);
  }
  if (!std::is_sorted(sorted_.begin(), sorted_.end())) std::sort(sorted_.begin(), sorted_.end());
  const auto twin =
      std::adjacent_find(sorted_.begin(), sorted_.end(),
                         [](const auto& a, const auto& b) { return a.first == b.first; });
  if (twin == sorted_.end()) return;
  const Provenance& source = network.provenance;
  throw Error(DDF_INVALID_ARGUMENT, source.place(source.node_lines[twin[1].second]), ": node ",
              twin->first.name(), " is repeated; it first appears at ",
              source.place(source.node_lines[twin->second]));
}

std::optional<Index> TagIndex::find(Tag tag) const {
  const auto found = std::partition_point(sorted_.begin(), sorted_.end(),
                                          [tag](const auto& entry) { return entry.first < tag; });
  if (found == sorted_.end() || found->first != tag) return std::nullopt;
  return found->second;
}

void require_unique_images(const Network& network) {
  if (network.as_written || !network.box || !network.box->any_periodic()) return;
  const Basis dual = network.box->edges.dual();
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    const auto [from, to] = network.links[segment];
    const Vec3 span = dual.project(network.positions[to] - network.positions[from]);
    for (Index axis = 0; axis < 3; ++axis) {
      const double from_half = std::abs(span[axis] - std::floor(span[axis]) - 0.5);
      if (!network.box->periodic[axis] || !(from_half < 1e-12)) continue;
      const Provenance& source = network.provenance;
      throw Error(DDF_INVALID_ARGUMENT, source.place(source.segment_lines[segment]),
                  ": the segment from node ", network.tags[from].name(), " to node ",
                  network.tags[to].name(), " spans exactly half the box along ", "xyz"[axis],
                  ", so it could run either way; add a node between them, or pass --as-written");
    }
  }
}

std::optional<std::string> folding_warning(const Network& network) {
  if (network.as_written || !network.box) return std::nullopt;
  const auto is_folded = [&](Vec3 from, Vec3 to) {
    return network.box->nearest_period(to - from) != Vec3{};
  };
  return warn_of_segments(
      network, is_folded, "is", "are",
      "longer than half a period, and folded back to the nearest image of the second end; "
      "--as-written (the library's fold_segments=0) takes segments as they are written");
}

std::optional<std::string> crossing_warning(const Network& network,
                                            const std::optional<FreeFaces>& faces) {
  if (!faces || !network.box) return std::nullopt;
  const Box& box = *network.box;
  const Vec3 edge = box.edges[faces->axis];
  const auto length = [&](Vec3 line) { return norm(line - box.nearest_period(line)); };
  const auto has_crossed = [&](Vec3 from, Vec3 to) {
    if (faces->reaches(box, from) || faces->reaches(box, to)) return false;
    const Vec3 line = to - from;
    return std::min(length(line + edge), length(line - edge)) < length(line) / 2;
  };
  return warn_of_segments(
      network, has_crossed, "runs", "run",
      text("through most of the box along ", "xyz"[faces->axis],
           "; if the network was periodic there, cut its lines at those faces first"));
}

std::optional<std::string> conservation_warning(const Network& network,
                                                const std::optional<FreeFaces>& faces) {
  std::vector<Vec3> outflow(network.positions.size());
  std::vector<double> largest(network.positions.size());
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    const Vec3 burgers = network.burgers[segment];
    const Link link = network.links[segment];
    outflow[link[0]] += burgers;
    outflow[link[1]] -= burgers;
    for (const Index node : link) largest[node] = std::max(largest[node], norm(burgers));
  }
  Index count = 0;
  Index first = 0;
  for (Index node = 0; node < network.node_count(); ++node) {
    if (network.constraints[node] != 0 ||
        norm(outflow[node]) <= network.burgers_accuracy * largest[node])
      continue;
    if (faces && network.box && faces->reaches(*network.box, network.positions[node])) continue;
    if (count++ == 0) first = node;
  }
  if (count == 0) return std::nullopt;
  const Vec3 sum = outflow[first];
  return text(network.provenance.place(network.provenance.node_lines[first]),
              ": the Burgers vector is not conserved at free node ", network.tags[first].name(),
              ", whose arms sum to (", rounded(sum.x), ", ", rounded(sum.y), ", ", rounded(sum.z),
              ")", count > 1 ? text(", nor at ", count - 1, " more") : "");
}

}  // namespace ddforce::tools
