// ExaDiS restart files, version 1: lines of `key values`, then `Nnodes n` and rows of
// `index x y z constraint`, then `Nsegs m` and rows of `node node bx by bz nx ny nz`.

#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

class RestartReader {
 public:
  explicit RestartReader(TextReader& reader) : reader_(reader) {}

  Network read() {
    network_.provenance.files.push_back({reader_.name(), 0});
    read_header();
    const Index node_count = count("Nnodes");
    for (Index node = 0; node < node_count; ++node) read_node(node, node_count);
    const std::string after_nodes = text("Nsegs after the ", node_count, " nodes of Nnodes");
    next_line(after_nodes);
    if (lower_case(words_.peek()) != "nsegs") expected(after_nodes);
    words_.take();
    const Index segment_count = count("Nsegs");
    for (Index segment = 0; segment < segment_count; ++segment) read_segment(segment_count);
    if (std::string_view line; reader_.next_content(line)) {
      reader_.fail("expected the end of the file after the ", segment_count,
                   " segments of Nsegs, got ", shown(line));
    }
    return std::move(network_);
  }

 private:
  [[noreturn]] void expected(std::string_view what) const {
    reader_.fail("expected ", what, ", got ", words_.found());
  }

  bool advance() {
    std::string_view line;
    if (!reader_.next_content(line)) return false;
    words_ = Words(line);
    return true;
  }

  void next_line(std::string_view what) {
    if (!advance()) {
      reader_.fail("expected ", what, ", got the end of the file, which seems cut off");
    }
  }

  Vec3 vector(std::string_view what) {
    const auto value = words_.take_vector();
    if (!value) expected(what);
    return *value;
  }

  Index count(std::string_view key) {
    const auto value = to_integer(words_.peek());
    if (!value || *value < 0 || *value > kMaxRows) {
      expected(text("a whole number from 0 to ", kMaxRows, " for ", key));
    }
    return *value;
  }

  Periodicity read_periodicity() {
    Periodicity periodic{};
    for (bool& flag : periodic) {
      const Index value = to_integer(words_.peek()).value_or(-1);
      if (value != 0 && value != 1) expected("three values of 0 or 1 for pbc");
      flag = value == 1;
      words_.take();
    }
    return periodic;
  }

  /// H is written by rows, and its columns are the edges.
  Basis read_edges() {
    Basis edges;
    for (Index row = 0; row < 3; ++row) {
      const Vec3 values = vector("nine finite numbers for H");
      for (Index edge = 0; edge < 3; ++edge) edges[edge][row] = values[edge];
    }
    return edges;
  }

  /// Reads through the word Nnodes. The other keys hold the state of the time loop.
  void read_header() {
    std::optional<Periodicity> periodic;
    std::optional<Basis> edges;
    std::optional<Vec3> origin;
    for (std::string key; key != "nnodes";) {
      next_line("Nnodes");
      key = lower_case(words_.take());
      if (key == "pbc") periodic = read_periodicity();
      if (key == "h") edges = read_edges();
      if (key == "origin") origin = vector("three finite numbers for origin");
      if (key == "version" && std::floor(to_real(words_.peek()).value_or(0)) != 1) {
        expected("version 1 of the ExaDiS restart format");
      }
    }
    if (!periodic) reader_.fail("expected a line 'pbc' before Nnodes");
    if (!edges) reader_.fail("expected a line 'H' before Nnodes");
    if (!origin) reader_.fail("expected a line 'origin' before Nnodes");
    network_.box = Box{*origin, *edges, *periodic};
  }

  /// Segments refer to nodes by their row, so a row with another number is a mistake.
  void read_node(Index node, Index total) {
    if (!advance()) next_line(text("node ", node, " of the ", total, " in Nnodes"));
    if (to_integer(words_.peek()) != node) {
      expected(text("node ", node, " of the ", total, " in Nnodes"));
    }
    words_.take();
    const auto position = words_.take_vector();
    if (!position) expected(text("three finite coordinates for node ", node));
    const auto constraint = words_.take_integer();
    if (!constraint) expected(text("a whole number as the constraint of node ", node));
    network_.add_node({0, node}, *position, *constraint, reader_.line_number());
  }

  void read_segment(Index total) {
    if (!advance()) next_line(text(total, " segments as in Nsegs"));
    Link link{};
    for (Index& node : link) {
      node = to_integer(words_.peek()).value_or(-1);
      if (node < 0 || node >= network_.node_count()) {
        expected(text("a node from 0 to ", network_.node_count() - 1));
      }
      words_.take();
    }
    if (link[0] == link[1]) reader_.fail("the segment joins node ", link[0], " to itself");
    const Vec3 burgers = vector("three finite components of the Burgers vector");
    vector("three finite components of the glide normal");
    network_.add_segment(link, burgers, reader_.line_number());
  }

  TextReader& reader_;
  Words words_{""};
  Network network_;
};

}  // namespace

Network read_exadis_restart(TextReader& reader) { return RestartReader(reader).read(); }

}  // namespace ddforce::tools
