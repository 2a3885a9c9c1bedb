// The dislocation lines that OVITO and OpenDiS export as VTK files.
//
// Both are pictures: lines are cut at periodic faces, ends meet only by their coordinates, and the
// periodic axes are not recorded. OpenDiS draws the box as a hexahedron. OVITO gives no box, but
// the jump between the pieces of a cut line is a period.

#include <algorithm>

#include "tools/formats/readers.hpp"
#include "tools/formats/vtk_data_set.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/join_ends.hpp"
#include "tools/network/polylines.hpp"

namespace ddforce::tools {
namespace {

std::string cell_option(const Basis& edges) {
  std::array<double, 9> values{};
  edges.store(values.data());
  return "--cell " + comma_list(values, 11);
}

Index longest_axis(Vec3 v) {
  const std::array sizes{std::abs(v.x), std::abs(v.y), std::abs(v.z)};
  return std::ranges::max_element(sizes) - sizes.begin();
}

class VtkLines {
 public:
  explicit VtkLines(TextReader& reader) : reader_(reader) {
    const VtkDataSet set = read_vtk_data_set(reader);
    from_ovito_ = set.cell_arrays.contains("burgers_vector_world");
    take_cells(set);
    Network points;
    points.positions = set.points;
    extent_ = bounds(points);
    // OVITO may work in single precision, and OpenDiS writes six decimals.
    const double size = extent_.edges.longest_edge();
    tolerance_ = from_ovito_ ? 1e-6 * size : 1e-8 * size + std::min(4e-6, 1e-5 * size);
    if (!std::isfinite(tolerance_)) reader.fail_at(0, "the points lie too far apart");
  }

  Network read(const BoxChoice& choice) {
    Network network = begin_network(reader_, from_ovito_ ? "OVITO VTK" : "OpenDiS VTK", choice,
                                    drawn_box_ ? opendis_box(choice) : box_from_jumps(choice));
    if (from_ovito_) network.burgers_accuracy = 0.05;
    warn_of_box(network, choice);
    const Box box = network.joining_box();
    mend_cuts(lines_, box, tolerance_);
    add_polylines(network, lines_, first_at_place(end_positions(lines_), box, tolerance_));
    return network;
  }

 private:
  const VtkDataSet::Array& burgers_array(const VtkDataSet& set) const {
    const auto found = set.cell_arrays.find(from_ovito_ ? "burgers_vector_world" : "burgers");
    if (found == set.cell_arrays.end()) {
      reader_.fail_at(0,
                      "expected the cell data burgers_vector_world, as from OVITO, or Burgers, as "
                      "from OpenDiS; the file may be cut off");
    }
    if (found->second.components != 3)
      reader_.fail_at(found->second.line, "expected three components in a Burgers vector");
    return found->second;
  }

  void take_cells(const VtkDataSet& set) {
    if (set.cells.empty() && set.cell_arrays.empty())
      reader_.fail_at(0, "expected a network, got a VTK file with no lines in it");
    const VtkDataSet::Array& burgers = burgers_array(set);
    const auto index = set.cell_arrays.find("dislocation_index");
    for (std::size_t i = 0; i < set.cells.size(); ++i) {
      const auto& [type, points, line] = set.cells[i];
      if (type == VtkDataSet::kVertex) continue;
      if (type == VtkDataSet::kHexahedron && points.size() == 8 && !drawn_box_) {
        const Vec3 origin = set.points[points[0]];
        const auto edge = [&](Index corner) {
          return set.points[set.cells[i].points[corner]] - origin;
        };
        drawn_box_ = Box{origin, {{edge(1), edge(3), edge(4)}}};
        continue;
      }
      if ((type != VtkDataSet::kLine && type != VtkDataSet::kPolyLine) || points.size() < 2) {
        reader_.fail_at(line, text("expected a line, got a cell of type ", type, " with ",
                                   points.size(), " points"));
      }
      Polyline polyline{{}, (from_ovito_ ? -1 : 1) * Vec3::from(&burgers.values[3 * i])};
      if (!is_finite(polyline.burgers)) {
        reader_.fail_at(burgers.line,
                        text("expected a finite Burgers vector for cell ", i, " in this array"));
      }
      for (const Index point : points) polyline.vertices.push_back({set.points[point], line});
      polyline.may_continue =
          !lines_.empty() && lines_.back().burgers == polyline.burgers &&
          (index == set.cell_arrays.end() ? drawn_box_.has_value()
                                          : index->second.values[i] == index->second.values[i - 1]);
      lines_.push_back(std::move(polyline));
    }
  }

  /// From the end of each piece of a cut line to the start of the next.
  std::vector<Vec3> jumps() const {
    std::vector<Vec3> all;
    for (std::size_t i = 1; i < lines_.size(); ++i) {
      const Vec3 jump =
          lines_[i].vertices.front().position - lines_[i - 1].vertices.back().position;
      if (lines_[i].may_continue && norm(jump) > tolerance_) all.push_back(jump);
    }
    return all;
  }

  bool has_jumps_as_periods(const Box& box) const {
    return std::ranges::all_of(jumps(), [&](Vec3 jump) {
      return norm(jump - box.nearest_period(jump)) <= 1e-4 * norm(jump);
    });
  }

  /// A box around the points that is periodic where lines jump. Its other edges are made up.
  std::optional<Box> box_from_jumps(const BoxChoice& choice) const {
    if (choice.cell) return std::nullopt;
    Box box{{}, extent_.edges.longest_edge() * Basis::identity(), {}};
    for (const Vec3 jump : jumps()) {
      const Index axis = longest_axis(jump);
      if (box.periodic[axis] && norm(jump) > norm(box.edges[axis]) - tolerance_) continue;
      box.edges[axis] = jump[axis] > 0 ? jump : -jump;
      box.periodic[axis] = true;
    }
    const Periodicity wanted = choice.axes(box.periodic);
    for (Index axis = 0; axis < 3; ++axis) {
      if (wanted[axis] && !box.periodic[axis]) return std::nullopt;
    }
    box.origin =
        extent_.origin + 0.5 * (extent_.edges.combine({1, 1, 1}) - box.edges.combine({1, 1, 1}));
    return wanted != Periodicity{} && has_jumps_as_periods(box) ? std::optional(box) : std::nullopt;
  }

  /// How many places the ends of the lines fall into. The true box has the fewest.
  Index count_places(const Box& box) const {
    const std::vector<Index> first = first_at_place(end_positions(lines_), box, tolerance_);
    Index count = 0;
    for (Index end = 0; end < std::ssize(first); ++end) count += first[end] == end ? 1 : 0;
    return count;
  }

  /// OpenDiS draws the rows of its cell matrix, though the edges are the columns. So in a sheared
  /// cell the lines must tell which of the two is meant.
  std::optional<Box> opendis_box(const BoxChoice& choice) {
    const Box drawn = *drawn_box_;
    Box box{drawn.origin, transposed(drawn.edges)};
    if (drawn.edges == Basis::identity() && !choice.cell) return std::nullopt;  // PyDiS's "no cell"
    if (choice.cell) {
      keep_cuts_on_faces({drawn.origin, *choice.cell});
      return drawn;
    }
    drawn.require_volume();
    const Index joined_by_transpose =
        box.edges == drawn.edges ? 0 : count_places(drawn) - count_places(box);
    if (joined_by_transpose == 0 && box.edges != drawn.edges) {
      reader_.warn_at(0, text("OpenDiS draws a sheared cell transposed, and no line crosses a face "
                              "to tell; the cell is taken as drawn, but may be ",
                              cell_option(box.edges)));
    }
    if (joined_by_transpose <= 0) box = drawn;
    keep_cuts_on_faces(box);
    return box;
  }

  /// In OpenDiS's files every segment is a line of its own, so only one that ends on a face was
  /// cut.
  void keep_cuts_on_faces(const Box& box) {
    const Basis dual = box.edges.dual();
    for (Polyline& line : lines_) {
      const Vec3 place = dual.project(line.vertices.front().position - box.origin);
      const auto on_face = [&](Index axis) {
        return std::abs(place[axis] - std::round(place[axis])) <= tolerance_ * norm(dual[axis]);
      };
      line.may_continue = line.may_continue && (on_face(0) || on_face(1) || on_face(2));
    }
  }

  void warn_of_box(const Network& network, const BoxChoice& choice) {
    const bool wraps = network.box && network.box->any_periodic();
    if (!choice.names_axes()) {
      const bool is_guessed = !drawn_box_ && !choice.cell;
      reader_.warn_at(
          0, text("a VTK file does not record its periodic axes", is_guessed ? " or its box" : "",
                  "; going on with --periodic ", wraps ? axes_name(network.box->periodic) : "none",
                  is_guessed && wraps ? text(" ", cell_option(network.box->edges),
                                             ", as the cuts in the lines show")
                                      : ""));
    } else if (from_ovito_ && wraps && !has_jumps_as_periods(*network.box)) {
      reader_.warn_at(
          0, "its lines were cut at the faces of a box with other periods than those in use");
    }
  }

  TextReader& reader_;
  bool from_ovito_ = false;
  std::vector<Polyline> lines_;
  std::optional<Box> drawn_box_;
  Box extent_;
  double tolerance_ = 0;
};

}  // namespace

Network read_vtk_lines(TextReader& reader, const BoxChoice& choice) {
  const std::string_view start = reader.preview();
  if (start.substr(start.find('\n') + 1).starts_with("ddforce ")) {
    reader.fail_at(2, "expected a network, got a result of ddforce");
  }
  return VtkLines(reader).read(choice);
}

}  // namespace ddforce::tools
