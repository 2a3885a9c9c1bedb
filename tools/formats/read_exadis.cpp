// ExaDiS restart files, version 1: lines of `key values`, then `Nnodes n` and rows of
// `index x y z constraint`, then `Nsegs m` and rows of `node node bx by bz nx ny nz`.

#include "tools/formats/line_reader.hpp"
#include "tools/formats/readers.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

class RestartReader {
 public:
  explicit RestartReader(TextReader& reader) : reader_(reader), lines_(reader) {}

  Network read(const BoxChoice& choice) {
    Recorded recorded;
    network_ = begin_network(reader_, "ExaDiS restart", choice, read_header(recorded));
    network_.recorded = recorded;
    const Index node_count = lines_.whole("Nnodes", 0, kMaxRows);
    for (Index node = 0; node < node_count; ++node) read_node(node, node_count);
    const std::string after_nodes = text("Nsegs after the ", node_count, " nodes of Nnodes");
    lines_.next_line(after_nodes);
    if (lower_case(words().peek()) != "nsegs") lines_.expected(after_nodes);
    words().take();
    const Index segment_count = lines_.whole("Nsegs", 0, kMaxRows);
    for (Index segment = 0; segment < segment_count; ++segment) read_segment(segment_count);
    if (lines_.advance()) {
      lines_.expected(text("the end of the file after the ", segment_count, " segments of Nsegs"));
    }
    return std::move(network_);
  }

 private:
  Words& words() { return lines_.words(); }

  /// ExaDiS's order is xx yy zz xy xz yz.
  Stress read_stress() {
    const Vec3 normal = lines_.vector("the normal components of extstress");
    const Vec3 shear = lines_.vector("the shears of extstress");
    return {{normal.x, normal.y, normal.z, shear.z, shear.y, shear.x}};
  }

  /// Reads through the word Nnodes. The keys that are skipped hold the state of the time loop.
  Box read_header(Recorded& recorded) {
    std::optional<Periodicity> periodic;
    std::optional<Basis> edges;
    std::optional<Vec3> origin;
    for (std::string key; key != "nnodes";) {
      lines_.next_line("Nnodes");
      key = lower_case(words().take());
      if (key == "pbc") periodic = lines_.flags("pbc");
      if (key == "h") edges = lines_.matrix("H");
      if (key == "origin") origin = lines_.vector("origin");
      if (key == "extstress") {
        recorded.applied_stress = read_stress();
        recorded.applied_stress_place = reader_.place(reader_.line_number());
      }
      if (key == "crystal" && lower_case(words().take()) == "orientation" &&
          is_rotated(lines_.matrix("the crystal's orientation"))) {
        recorded.rotated_crystal_place = reader_.place(reader_.line_number());
      }
      if (key == "version" && std::floor(to_real(words().peek()).value_or(0)) != 1) {
        lines_.expected("version 1 of the ExaDiS restart format");
      }
    }
    if (!periodic) reader_.fail("expected a line 'pbc' before Nnodes");
    if (!edges) reader_.fail("expected a line 'H' before Nnodes");
    if (!origin) reader_.fail("expected a line 'origin' before Nnodes");
    return {*origin, *edges, *periodic};
  }

  /// Segments refer to nodes by their row, so a row with another number is a mistake.
  void read_node(Index node, Index total) {
    const auto name = [&] { return text("node ", node, " of the ", total, " in Nnodes"); };
    if (!lines_.advance()) lines_.next_line(name());
    if (to_integer(words().peek()) != node) lines_.expected(name());
    words().take();
    const auto position = words().take_vector();
    if (!position) lines_.expected(text("three finite coordinates for node ", node));
    const auto constraint = words().take_integer();
    if (!constraint) lines_.expected(text("a whole number as the constraint of node ", node));
    network_.add_node({0, node}, *position, *constraint, reader_.line_number());
  }

  void read_segment(Index total) {
    if (!lines_.advance()) lines_.next_line(text(total, " segments as in Nsegs"));
    Link link{};
    for (Index& node : link) {
      node = to_integer(words().peek()).value_or(-1);
      if (node < 0 || node >= network_.node_count()) {
        lines_.expected(text("a node from 0 to ", network_.node_count() - 1));
      }
      words().take();
    }
    if (link[0] == link[1]) reader_.fail("the segment joins node ", link[0], " to itself");
    const Vec3 burgers = lines_.vector("the Burgers vector");
    lines_.vector("the glide normal");
    network_.add_segment(link, burgers, reader_.line_number());
  }

  TextReader& reader_;
  LineReader lines_;
  Network network_;
};

}  // namespace

Network read_exadis_restart(TextReader& reader, const BoxChoice& choice) {
  return RestartReader(reader).read(choice);
}

}  // namespace ddforce::tools
