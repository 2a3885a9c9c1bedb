// The JSON of OpenDiS's DisNetManager.write_json, version 1.0. Its "nodes" and "segs" are objects
// of arrays; its read_json takes them as plain rows, in the columns of "nodes_attr" and
// "segs_attr". Both layouts are read.

#include <cmath>

#include "tools/formats/json_numbers.hpp"
#include "tools/formats/readers.hpp"
#include "tools/network/checks.hpp"

namespace ddforce::tools {
namespace {

/// Some adjacent columns of an array of rows.
class JsonColumns {
 public:
  JsonColumns(const TextReader& reader, std::string path, const JsonNumbers& numbers, Index width,
              Index first = 0)
      : reader_(reader), path_(std::move(path)), numbers_(numbers), width_(width), first_(first) {
    const Index size = std::ssize(numbers.values);
    if ((numbers.row_length != 0 && numbers.row_length != width) || size % width != 0) {
      reader.fail_at(numbers.line, text("expected rows of ", width, " values in ", path_, ", got ",
                                        numbers.row_length != 0 ? numbers.row_length : size));
    }
  }

  Index rows() const { return std::ssize(numbers_.values) / width_; }
  Index line(Index row) const { return numbers_.lines[row * width_ + first_]; }
  Vec3 vector(Index row) const { return Vec3::from(&numbers_.values[row * width_ + first_]); }

  Index whole(Index row, Index column) const {
    const double value = numbers_.values[row * width_ + first_ + column];
    if (value != std::floor(value) || std::abs(value) > 0x1p53) {
      reader_.fail_at(line(row), text("expected a whole number in ", path_, ", got ", value));
    }
    return static_cast<Index>(value);
  }

  const JsonColumns& with_rows(Index count) const {
    if (rows() != count) {
      reader_.fail_at(numbers_.line, text("expected ", count, " rows of ", width_, " in ", path_,
                                          ", got ", rows()));
    }
    return *this;
  }

 private:
  const TextReader& reader_;
  std::string path_;
  const JsonNumbers& numbers_;
  Index width_;
  Index first_;
};

class OpendisDocument {
 public:
  explicit OpendisDocument(TextReader& reader)
      : reader_(reader),
        arrays_(read_json_numbers(
            reader,
            {"version", "cell.h", "cell.origin", "cell.is_periodic", "nodes", "nodes.tags",
             "nodes.positions", "nodes.constraints", "segs", "segs.nodeids", "segs.burgers"})) {
    const auto version = arrays_.find("version");
    if (version != arrays_.end() && version->second.values != std::vector{1.0}) {
      reader.fail_at(version->second.line, "expected version 1.0 of the OpenDiS format");
    }
  }

  /// The columns of h are the edges.
  Box box() const {
    Box box{array("cell.origin", 3).with_rows(1).vector(0), {}};
    const JsonColumns h = array("cell.h", 3).with_rows(3);
    const JsonColumns flags = array("cell.is_periodic", 3).with_rows(1);
    for (Index axis = 0; axis < 3; ++axis) {
      box.edges[axis] = {h.vector(0)[axis], h.vector(1)[axis], h.vector(2)[axis]};
      box.periodic[axis] = flags.whole(0, axis) != 0;
    }
    return box;
  }

  void add_nodes(Network& network) const {
    const bool plain = arrays_.contains("nodes");
    const JsonColumns tags = plain ? array("nodes", 6) : array("nodes.tags", 2);
    const JsonColumns positions =
        plain ? array("nodes", 6, 2) : array("nodes.positions", 3).with_rows(tags.rows());
    const JsonColumns constraints =
        plain ? array("nodes", 6, 5) : array("nodes.constraints", 1).with_rows(tags.rows());
    for (Index row = 0; row < tags.rows(); ++row) {
      network.add_node({tags.whole(row, 0), tags.whole(row, 1)}, positions.vector(row),
                       constraints.whole(row, 0), tags.line(row));
    }
  }

  void add_segments(Network& network) const {
    const bool plain = arrays_.contains("segs");
    const JsonColumns ends = plain ? array("segs", 8) : array("segs.nodeids", 2);
    const JsonColumns burgers =
        plain ? array("segs", 8, 2) : array("segs.burgers", 3).with_rows(ends.rows());
    for (Index row = 0; row < ends.rows(); ++row) {
      const Link link{ends.whole(row, 0), ends.whole(row, 1)};
      for (const Index node : link) {
        if (node >= 0 && node < network.node_count()) continue;
        reader_.fail_at(ends.line(row), text("segment ", row, ": expected a node from 0 to ",
                                             network.node_count() - 1, ", got ", node));
      }
      if (link[0] == link[1]) {
        reader_.fail_at(ends.line(row), text("segment ", row, " joins node ",
                                             network.tags[link[0]].name(), " to itself"));
      }
      network.add_segment(link, burgers.vector(row), ends.line(row));
    }
  }

 private:
  JsonColumns array(const std::string& path, Index width, Index first = 0) const {
    const auto found = arrays_.find(path);
    if (found == arrays_.end()) {
      reader_.fail_at(0,
                      text("expected the JSON of an OpenDiS network, but ", path, " is missing"));
    }
    return {reader_, path, found->second, width, first};
  }

  const TextReader& reader_;
  std::map<std::string, JsonNumbers> arrays_;
};

}  // namespace

Network read_opendis_json(TextReader& reader, const BoxChoice& choice) {
  const OpendisDocument document(reader);
  const Box box = document.box();
  // PyDiS writes an open unit cube for a network that has no cell.
  const bool has_box = box.any_periodic() || box.edges != Basis::identity() || choice.cell;
  Network network =
      begin_network(reader, "OpenDiS JSON", choice, has_box ? std::optional(box) : std::nullopt);
  document.add_nodes(network);
  const TagIndex refuses_repeats(network);
  document.add_segments(network);
  return network;
}

}  // namespace ddforce::tools
