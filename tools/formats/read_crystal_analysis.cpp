// OVITO's Crystal Analysis (CA) files, versions 4 to 7, which hold the dislocations found in atoms.
//
// Each dislocation is a line of unwrapped vertices. Its Burgers vector is in the lattice of a
// cluster of atoms, whose orientation matrix takes it into space. OVITO's sign is the opposite of
// ours.

#include <limits>
#include <map>

#include "tools/formats/line_reader.hpp"
#include "tools/formats/readers.hpp"
#include "tools/network/join_ends.hpp"
#include "tools/network/limits.hpp"
#include "tools/network/polylines.hpp"

namespace ddforce::tools {
namespace {

class CrystalAnalysisReader {
 public:
  explicit CrystalAnalysisReader(TextReader& reader) : reader_(reader), lines_(reader) {}

  Network read(const BoxChoice& choice) {
    read_sections();
    if (!edges_) reader_.fail("expected SIMULATION_CELL_MATRIX; the file may be cut off");
    if (!has_dislocations_) {
      reader_.fail("expected DISLOCATIONS; the file may be cut off, or hold only a defect mesh");
    }
    const Box in_file{origin_, *edges_, periodic_};
    in_file.require_volume();
    Network network = begin_network(reader_, "OVITO CA", choice, in_file);
    network.recorded = recorded_;
    // Each cluster's orientation holds its own elastic strain.
    network.burgers_accuracy = 0.05;
    add_polylines(network, dislocations_, join_ends_in(network.joining_box(), in_file));
    return network;
  }

 private:
  /// An end's neighbour in the ring of ends that meet at a junction.
  struct RingStep {
    Index end = 0;
    Index line = 0;
  };

  static constexpr Index kMaxNumber = std::numeric_limits<int>::max();

  /// Structure types, transitions between clusters and the defect mesh are skipped.
  void read_sections() {
    while (lines_.advance()) {
      const std::string key = lower_case(lines_.words().take());
      if (key == "ca_file_version" && version_ > 0) {
        return reader_.warn_at(reader_.line_number(),
                               "a second frame starts here; only the first is read");
      }
      if (key == "ca_file_version") version_ = lines_.whole("CA_FILE_VERSION", 4, 7);
      if (key == "simulation_cell_origin") origin_ = lines_.vector("the cell's origin");
      if (key == "simulation_cell_matrix" || key == "simulation_cell")
        edges_ = lines_.matrix("the cell");
      if (key == "pbc_flags") periodic_ = lines_.flags("PBC_FLAGS");
      if (key == "clusters") read_clusters(lines_.whole("CLUSTERS", 0, kMaxRows));
      if (key == "dislocations") read_dislocations(lines_.whole("DISLOCATIONS", 0, kMaxRows));
      if (key == "dislocation_junctions") read_junctions();
    }
  }

  void read_clusters(Index count) {
    for (Index cluster = 0; cluster < count; ++cluster) {
      if (version_ > 4) {
        read_keyed_cluster();
        continue;
      }
      // In version 4 a cluster is known by its row, and its orientation is its sixth line.
      for (int line = 0; line < 6; ++line) lines_.next_line("a cluster");
      add_cluster(cluster, lines_.matrix("the cluster's orientation"));
    }
  }

  void read_keyed_cluster() {
    lines_.next_line("CLUSTER");
    if (lower_case(lines_.words().peek()) != "cluster")
      lines_.expected("as many of CLUSTER as CLUSTERS says");
    lines_.words().take();
    const Index id = lines_.whole("CLUSTER", 0, kMaxNumber);
    if (orientations_.contains(id)) reader_.fail("cluster ", id, " is repeated");
    for (std::string key; key != "end_cluster";) {
      lines_.next_line("END_CLUSTER");
      key = lower_case(lines_.words().take());
      if (key == "cluster_orientation") add_cluster(id, lines_.matrix("CLUSTER_ORIENTATION"));
    }
    orientations_.emplace(id, Basis::identity());  // As OVITO does where there is none.
  }

  void add_cluster(Index id, const Basis& orientation) {
    orientations_[id] = orientation;
    if (is_rotated(orientation) && recorded_.rotated_crystal_place.empty()) {
      recorded_.rotated_crystal_place = reader_.place(reader_.line_number());
    }
  }

  void read_dislocations(Index count) {
    if (std::exchange(has_dislocations_, true)) reader_.fail("DISLOCATIONS is repeated");
    for (Index i = 0; i < count; ++i) dislocations_.push_back(read_dislocation());
    if (!lines_.advance()) return;
    if (to_real(lines_.words().peek())) {
      lines_.expected(text("a keyword after the ", count, " dislocations of DISLOCATIONS"));
    }
    reader_.unread_line();
  }

  Polyline read_dislocation() {
    lines_.whole_line("a dislocation's index", 0, kMaxNumber);
    const Vec3 in_lattice = lines_.vector_line("a dislocation's Burgers vector");
    const Index cluster = lines_.whole_line("a dislocation's cluster", 0, kMaxNumber);
    const auto orientation = orientations_.find(cluster);
    if (orientation == orientations_.end())
      reader_.fail("cluster ", cluster, " is not in the file");
    Polyline dislocation{{}, -orientation->second.combine(in_lattice)};
    if (!is_finite(dislocation.burgers)) reader_.fail("the Burgers vector is not finite in space");
    const Index count = lines_.whole_line("a dislocation's number of vertices", 2, kMaxRows);
    for (Index i = 0; i < count; ++i) {
      lines_.next_line("a vertex");  // The size of the core may follow it.
      dislocation.vertices.push_back({lines_.vector("a vertex"), reader_.line_number()});
    }
    for (Index i = 0; version_ == 4 && i < count; ++i)
      lines_.whole_line("a core's size", 0, kMaxNumber);
    return dislocation;
  }

  /// Each dislocation has a line `flag other` for its last vertex, and then one for its first. The
  /// flag is 1 for the other's last vertex. Ends are numbered as in polylines.hpp.
  void read_junctions() {
    const Index count = std::ssize(dislocations_);
    rings_.assign(2 * count, {});
    std::vector<bool> is_named(2 * count);
    for (Index row = 0; row < 2 * count; ++row) {
      lines_.next_line("two lines of DISLOCATION_JUNCTIONS for each dislocation");
      const Index is_last = lines_.whole("a junction's flag", 0, 1);
      const Index other =
          2 * lines_.whole("a junction's other dislocation", 0, count - 1) + is_last;
      if (is_named[other]) {
        reader_.fail("expected the junctions to form rings, but the ",
                     is_last == 1 ? "last" : "first", " vertex of dislocation ", other / 2,
                     " is named twice");
      }
      is_named[other] = true;
      rings_[row ^ 1] = {other, reader_.line_number()};
    }
  }

  /// For each end, the first end of its junction. Ends that meet only across a period of the file's
  /// box stay apart if the box in use lacks that period.
  std::vector<Index> join_ends_in(const Box& box, const Box& in_file) {
    const std::vector<Vec3> ends = end_positions(dislocations_);
    if (rings_.size() != ends.size()) {
      reader_.warn_at(0,
                      "it has no DISLOCATION_JUNCTIONS, so ends are joined by their coordinates");
      return first_at_place(ends, box, 1e-6 * in_file.edges.longest_edge());
    }
    std::vector<Index> first(ends.size(), -1);
    for (Index start = 0; start < std::ssize(ends); ++start) {
      // The first end at each image of the junction.
      std::map<std::array<double, 3>, Index> images;
      for (const Index end : ring_through(start, first)) {
        const Vec3 gap = ends[end] - ends[start];
        const Vec3 period = in_file.nearest_period(gap);
        require_near(end, gap - period);
        const Vec3 lacking = period - box.nearest_period(period);
        const bool meets = norm(lacking) <= 1e-3 * norm(period);
        const Vec3 image = meets ? Vec3{} : period;
        first[end] = images.try_emplace({image.x, image.y, image.z}, end).first->second;
      }
    }
    return first;
  }

  /// The ends of the ring through `start` in ascending order, or none if `first` has them already.
  std::vector<Index> ring_through(Index start, const std::vector<Index>& first) const {
    if (first[start] >= 0) return {};
    std::vector<Index> ring{start};
    for (Index end = rings_[start].end; end != start; end = rings_[end].end) ring.push_back(end);
    std::ranges::sort(ring);
    return ring;
  }

  /// OVITO puts the ends of a junction at one point, so a wide gap means that the file is damaged.
  void require_near(Index end, Vec3 gap) const {
    constexpr double kWidestGap = 5;  // in Burgers vectors
    if (norm(gap) <= kWidestGap * norm(dislocations_[end / 2].burgers) + 1e-6) return;
    reader_.fail_at(
        rings_[end].line,
        text("the ", end % 2 == 1 ? "last" : "first", " vertex of dislocation ", end / 2, " lies ",
             rounded(norm(gap)), " from the junction that it is to join"));
  }

  TextReader& reader_;
  LineReader lines_;
  Index version_ = 0;
  Vec3 origin_;
  std::optional<Basis> edges_;
  Periodicity periodic_{true, true, true};
  std::map<Index, Basis> orientations_;
  Recorded recorded_;
  bool has_dislocations_ = false;
  std::vector<Polyline> dislocations_;
  std::vector<RingStep> rings_;
};

}  // namespace

Network read_crystal_analysis(TextReader& reader, const BoxChoice& choice) {
  return CrystalAnalysisReader(reader).read(choice);
}

}  // namespace ddforce::tools
