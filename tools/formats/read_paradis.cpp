// ParaDiS data files: a header, then each node with its arms, so that each segment appears twice.
// From version 4 the header has keys. In versions 1 to 3 it is lines of numbers in a fixed order.

#include <algorithm>

#include "tools/formats/line_reader.hpp"
#include "tools/formats/parameters.hpp"
#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

struct Arm {
  Tag neighbour;
  Vec3 burgers;
  Index line = 0;
};

std::string spelt(Vec3 v) { return text('(', v.x, ", ", v.y, ", ", v.z, ')'); }

struct DataHeader {
  Box box;
  Index files = 1;
  Index node_count = 0;
  Index node_count_line = 0;
};

Box box_between(Vec3 low, Vec3 high, const TextReader& reader, Index line) {
  const Box box{low, brick(high - low)};
  if (!box.is_axis_aligned()) {
    reader.fail_at(line, text("expected maxCoordinates above minCoordinates ", spelt(low), ", got ",
                              spelt(high)));
  }
  return box;
}

DataHeader read_keyed_header(TextReader& reader) {
  const Parameters keys(reader);
  keys.integer("dataFileVersion", 1, 5);
  if (!keys.reached_nodal_data()) {
    reader.fail("expected 'nodalData =', got the end of the file, which seems cut off");
  }
  const auto node_count = keys.integer("nodeCount", 0, kMaxRows);
  const Index files = keys.integer("numFileSegments", 1, kMaxFileParts).value_or(1);
  if (!node_count) reader.fail("expected nodeCount before 'nodalData ='");
  const auto corner = [&](std::string_view key) {
    const auto values = keys.reals(key, 3);
    if (!values) reader.fail("expected ", key, " before 'nodalData ='");
    return Vec3::from(values->data());
  };
  const Vec3 low = corner("minCoordinates");
  const Vec3 high = corner("maxCoordinates");
  const auto edges = keys.reals("cellVectors", 9);
  return {edges ? Box{low, Basis::from(edges->data())}
                : box_between(low, high, reader, keys.line("maxCoordinates")),
          files, *node_count, keys.line("nodeCount")};
}

/// Skips the domains' counts, type and bounds, up to the first node. The last line skipped is kept
/// as the node count, where version 1 has it.
void skip_decomposition(TextReader& reader, std::optional<Index>& last_number, Index& last_line) {
  for (std::string_view line; reader.next_content(line);) {
    if (!to_real(Words(line).peek()) || Words(line).take_tag()) return reader.unread_line();
    last_number = to_integer(line);
    last_line = reader.line_number();
  }
}

/// Version 1: version; min; max; domains; node count.
/// Versions 2 and 3: version; files; min; max; node count; domains.
DataHeader read_positional_header(TextReader& reader) {
  LineReader lines(reader);
  DataHeader header;
  const Index version = lines.whole_line("the version of a data file without keys", 1, 3);
  if (version > 1) header.files = lines.whole_line("the number of file segments", 1, kMaxFileParts);
  const Vec3 low = lines.vector_line("the box's minimum coordinates");
  const Vec3 high = lines.vector_line("the box's maximum coordinates");
  header.box = box_between(low, high, reader, reader.line_number());
  if (version > 1) {
    header.node_count = lines.whole_line("the node count", 0, kMaxRows);
    header.node_count_line = reader.line_number();
  }
  lines.vector_line("the counts of domains");
  std::optional<Index> last_number;
  Index last_line = reader.line_number();
  skip_decomposition(reader, last_number, last_line);
  if (version > 1) return header;
  if (!last_number) reader.fail_at(last_line, "expected the node count before the first node");
  return {header.box, 1, *last_number, last_line};
}

/// Collects nodes and their arms from one file after another, then pairs the arms into segments.
class NodalData {
 public:
  explicit NodalData(Network& network) : network_(network) {}

  void read(TextReader& reader) {
    if (lines_before_ > 0) network_.provenance.files.push_back({reader.name(), lines_before_});
    for (std::string_view line; reader.next_content(line);) read_node(reader, Words(line));
    lines_before_ += reader.line_number();
  }

  void pair_arms() {
    const TagIndex nodes(network_);
    std::vector<bool> paired(arms_.size());
    for (Index node = 0; node < network_.node_count(); ++node) {
      for (Index i = first_arm_[node]; i < first_arm_[node + 1]; ++i) {
        if (paired[i]) continue;
        const Arm& arm = arms_[i];
        const auto neighbour = nodes.find(arm.neighbour);
        if (!neighbour) fail(node, arm, ", which is not in the file");
        if (*neighbour == node) fail(node, arm, ", which is itself");
        const Index back = opposite_arm(node, arm, *neighbour, paired);
        paired[i] = paired[back] = true;
        const Vec3 mean = 0.5 * arm.burgers - 0.5 * arms_[back].burgers;
        network_.add_segment({node, *neighbour}, mean, arm.line);
      }
    }
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(Index node, const Arm& arm, const Parts&... parts) const {
    throw Error(DDF_INVALID_ARGUMENT, network_.provenance.place(arm.line), ": node ",
                network_.tags[node].name(), " has an arm to node ", arm.neighbour.name(), parts...);
  }

  /// Two nodes may be joined twice, so of the arms back the one that fits best is taken.
  Index opposite_arm(Index node, const Arm& arm, Index neighbour,
                     const std::vector<bool>& paired) const {
    constexpr double kRounding = 1e-4;  // The two arms may be typed to different lengths.
    Index best = -1;
    double misfit = 0;
    for (Index i = first_arm_[neighbour]; i < first_arm_[neighbour + 1]; ++i) {
      if (paired[i] || arms_[i].neighbour != network_.tags[node]) continue;
      const double sum = norm(arm.burgers + arms_[i].burgers);
      if (best >= 0 && sum >= misfit) continue;
      best = i;
      misfit = sum;
    }
    if (best < 0) fail(node, arm, ", which has no arm back");
    if (misfit > kRounding * norm(arm.burgers)) {
      fail(node, arm, " with Burgers vector ", spelt(arm.burgers),
           "; expected the opposite on the ", "arm back at ",
           network_.provenance.place(arms_[best].line), ", got ", spelt(arms_[best].burgers));
    }
    return best;
  }

  void read_node(TextReader& reader, Words words) {
    const auto tag = words.take_tag();
    if (!tag) {
      reader.fail("expected a node's tag 'domain,index'",
                  network_.tags.empty() ? "" : " after node " + network_.tags.back().name(),
                  ", got ", words.found());
    }
    const auto expected = [&](std::string_view what) {
      reader.fail("node ", tag->name(), ": expected ", what, ", got ", words.found());
    };
    const auto position = words.take_vector();
    if (!position) expected("three finite coordinates");
    if (words.empty() && !network_.tags.empty()) {
      reader.fail("node ", tag->name(), ": expected the number of arms, got the end of the line; ",
                  "if this line is an arm, node ", network_.tags.back().name(), " counts too few");
    }
    const auto arm_count = to_integer(words.peek());
    if (!arm_count || *arm_count < 0 || *arm_count > kMaxArms) {
      expected(text("a number of arms from 0 to ", kMaxArms));
    }
    words.take();
    const auto constraint = words.empty() ? std::optional<Index>(0) : words.take_integer();
    if (!constraint) expected("a whole number as the constraint");
    network_.add_node(*tag, *position, *constraint, lines_before_ + reader.line_number());
    for (Index arm = 1; arm <= *arm_count; ++arm) read_arm(reader, arm, *arm_count);
    first_arm_.push_back(std::ssize(arms_));
  }

  /// The glide normal is not used, but must be there: on the next line, or after the Burgers
  /// vector.
  void read_arm(TextReader& reader, Index number, Index count) {
    const auto expected = [&](std::string_view what, const std::string& found) {
      reader.fail("node ", network_.tags.back().name(), ", arm ", number, " of ", count,
                  ": expected ", what, ", got ", found);
    };
    constexpr const char* kCutOff = "the end of the file, which seems cut off";
    std::string_view line;
    if (!reader.next_content(line)) expected("'domain,index bx by bz'", kCutOff);
    Words words(line);
    const auto neighbour = words.take_tag();
    if (!neighbour) expected("the neighbour's tag 'domain,index'", words.found());
    const auto burgers = words.take_vector();
    if (!burgers) expected("three finite components of the Burgers vector", words.found());
    arms_.push_back({*neighbour, *burgers, lines_before_ + reader.line_number()});

    const bool has_normal = words.take_vector().has_value();
    if (!reader.next_content(line)) {
      if (!has_normal) expected("the glide normal 'nx ny nz'", kCutOff);
    } else if (has_normal && Words(line).take_tag()) {
      reader.unread_line();
    } else if (!Words(line).take_vector()) {
      expected("the glide normal 'nx ny nz'", shown(line));
    }
  }

  Network& network_;
  std::vector<Arm> arms_;
  std::vector<Index> first_arm_{0};
  Index lines_before_ = 0;
};

}  // namespace

Network read_paradis_data(TextReader& reader, const PartOpener& open_part,
                          const BoxChoice& choice) {
  const std::vector<std::string_view> start = first_lines(reader.preview(), 1);
  const bool has_keys = start.empty() || !to_real(start.front());
  const DataHeader header = has_keys ? read_keyed_header(reader) : read_positional_header(reader);

  Network network = begin_network(reader, "ParaDiS data", choice, header.box);
  NodalData data(network);
  data.read(reader);
  for (Index part = 1; part < header.files; ++part) {
    TextReader later = open_part(part);
    data.read(later);
  }
  if (network.node_count() != header.node_count) {
    const bool too_few = network.node_count() < header.node_count;
    reader.fail_at(header.node_count_line,
                   text("nodeCount is ", header.node_count, ", but there are ",
                        network.node_count(), " nodes", network.tags.empty() ? "" : ", up to node ",
                        network.tags.empty() ? "" : network.tags.back().name(),
                        too_few ? "; the file may be cut off" : ""));
  }
  data.pair_arms();
  return network;
}

}  // namespace ddforce::tools
