// The two plain tables: segments and points.

#include "tools/formats/readers.hpp"
#include "tools/formats/table_reader.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/join_ends.hpp"

namespace ddforce::tools {

Network read_segment_table(TextReader& reader, const BoxChoice& choice) {
  Network network = begin_network(reader, "table of segments", choice, std::nullopt);
  TableReader table(reader, {{"x1", "y1", "z1", "x2", "y2", "z2", "bx", "by", "bz"}});
  for (std::array<double, 9> row{}; table.next_row(row);) {
    const Index first = network.node_count();
    network.add_node({}, Vec3::from(row.data()), 0, reader.line_number());
    network.add_node({}, Vec3::from(&row[3]), 0, reader.line_number());
    network.add_segment({first, first + 1}, Vec3::from(&row[6]), reader.line_number());
  }
  if (network.links.empty()) {
    reader.fail_at(0, "expected a network, got a file with no segments in it");
  }
  if (const auto warning = folding_warning(network)) network.warnings.push_back(*warning);
  join_ends(network);
  return network;
}

std::vector<Vec3> read_points(TextReader& reader) {
  std::vector<Vec3> points;
  TableReader table(reader, {{"x", "y", "z"}});
  for (std::array<double, 3> row{}; table.next_row(row);) points.push_back(Vec3::from(row.data()));
  if (points.empty()) reader.fail_at(0, "expected rows of x y z, got a file with no points in it");
  return points;
}

}  // namespace ddforce::tools
