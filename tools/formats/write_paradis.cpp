// Networks as ParaDiS data files.

#include <numeric>

#include "tools/formats/writers.hpp"

namespace ddforce::tools {
namespace {

void write_data_header(OutputFile& out, const Network& network) {
  const Box box = bounds(network);
  const auto write_list = [&out](std::string_view key, std::span<const Vec3> rows) {
    out.write(key, " = [\n");
    for (const Vec3& row : rows) out.write("  ", row.x, ' ', row.y, ' ', row.z, '\n');
    out.write("  ]\n");
  };
  const Vec3 far_corner = box.origin + box.edges.combine({1, 1, 1});
  out.write("dataFileVersion = 4\nnumFileSegments = 1\n");
  write_list("minCoordinates", std::array{box.origin});
  write_list("maxCoordinates", std::array{far_corner});
  if (!box.is_axis_aligned()) write_list("cellVectors", box.edges.edges);
  out.write("nodeCount = ", network.node_count(), "\ndataDecompType = 2\n");
  write_list("dataDecompGeometry", std::array{Vec3{1, 1, 1}});
  out.write("\ndomainDecomposition =\n  0 ");
  out.write_vector(box.origin);
  out.write(' ');
  out.write_vector(far_corner);
  out.write("\n\nnodalData =\n");
}

/// The segment ends at each node. End 2 s + e is end e of segment s.
struct EndsByNode {
  std::vector<Index> first;
  std::vector<Index> ends;

  explicit EndsByNode(const Network& network)
      : first(network.node_count() + 1), ends(2 * network.segment_count()) {
    for (const Link& link : network.links) {
      for (const Index node : link) ++first[node];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    for (Index end = std::ssize(ends) - 1; end >= 0; --end) {
      ends[--first[network.links[end / 2][end % 2]]] = end;
    }
  }
};

}  // namespace

void write_paradis_data(OutputFile& out, std::string_view title, const Network& network) {
  out.write("# ", title, '\n');
  write_data_header(out, network);
  const EndsByNode arms(network);
  for (Index node = 0; node < network.node_count(); ++node) {
    out.write(network.tags[node].domain, ',', network.tags[node].index, ' ');
    out.write_vector(network.positions[node]);
    out.write(' ', arms.first[node + 1] - arms.first[node], ' ', network.constraints[node], '\n');
    for (Index arm = arms.first[node]; arm < arms.first[node + 1]; ++arm) {
      const Index segment = arms.ends[arm] / 2;
      const Index end = arms.ends[arm] % 2;
      const Tag neighbour = network.tags[network.links[segment][1 - end]];
      out.write("  ", neighbour.domain, ',', neighbour.index, ' ');
      out.write_vector(end == 0 ? network.burgers[segment] : -network.burgers[segment]);
      out.write("\n    0 0 0\n");  // A zero normal leaves the glide plane open.
    }
  }
}

}  // namespace ddforce::tools
