// Results in VTK's XML formats. These are the ones from which OVITO takes arrays: vertices become
// its particles, and a grid its voxels.

#include "tools/formats/writers.hpp"
#include "tools/network/drawing.hpp"

namespace ddforce::tools {
namespace {

/// `write_row(i)` writes the components of row i.
template <class WriteRow>
void write_xml_array(OutputFile& out, std::string_view type, std::string_view name, int components,
                     Index rows, const WriteRow& write_row) {
  out.write("<DataArray type=\"", type, "\" Name=\"", name, "\" NumberOfComponents=\"", components,
            "\" format=\"ascii\">\n");
  for (Index i = 0; i < rows; ++i) {
    write_row(i);
    out.write('\n');
  }
  out.write("</DataArray>\n");
}

void write_xml_vectors(OutputFile& out, std::string_view name, std::span<const Vec3> vectors) {
  write_xml_array(out, "Float64", name, 3, std::ssize(vectors),
                  [&](Index i) { out.write_vector(vectors[i]); });
}

void write_xml_points(OutputFile& out, std::span<const Vec3> points) {
  out.write("<Points>\n");
  write_xml_vectors(out, "Points", points);
  out.write("</Points>\n");
}

/// `write_cell(i)` writes the `size` points of cell i.
template <class WriteCell>
void write_xml_cells(OutputFile& out, std::string_view kind, Index count, Index size,
                     const WriteCell& write_cell) {
  out.write('<', kind, ">\n");
  write_xml_array(out, "Int64", "connectivity", 1, count, write_cell);
  write_xml_array(out, "Int64", "offsets", 1, count, [&](Index i) { out.write(size * (i + 1)); });
  out.write("</", kind, ">\n");
}

/// Which of a value's nine places are written. VTK's order for a symmetric tensor is xx, yy, zz,
/// xy, yz, xz.
std::vector<Index> places_of(ViewerArray::Kind kind) {
  switch (kind) {
    case ViewerArray::Kind::kScalar:
      return {0};
    case ViewerArray::Kind::kVector:
      return {0, 1, 2};
    case ViewerArray::Kind::kSymmetric:
      return {0, 4, 8, 1, 5, 2};
    default:
      return {0, 1, 2, 3, 4, 5, 6, 7, 8};
  }
}

void write_xml_field(OutputFile& out, std::string_view holder, const FieldValues& values) {
  out.write('<', holder, ">\n");
  for (const ViewerArray& array : values.field.arrays) {
    const std::vector<Index> places = places_of(array.kind);
    write_xml_array(out, "Float64", array.name, static_cast<int>(places.size()), values.size(),
                    [&](Index i) {
                      const ViewerArray::Value value = array.of_row(values.row(i));
                      for (const Index place : places)
                        out.write(place == 0 ? "" : " ", value[place]);
                    });
  }
  out.write("</", holder, ">\n");
}

void open_xml(OutputFile& out, std::string_view type, std::string_view attributes = "") {
  out.write("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
            "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<", type,
            attributes, ">\n");
}

void close_xml(OutputFile& out, std::string_view type) {
  out.write("</Piece>\n</", type, ">\n</VTKFile>\n");
}

void open_piece(OutputFile& out, Index points, Index vertices, Index lines) {
  out.write("<Piece NumberOfPoints=\"", points, "\" NumberOfVerts=\"", vertices,
            "\" NumberOfLines=\"", lines, "\" NumberOfStrips=\"0\" NumberOfPolys=\"0\">\n");
}

void write_xml_vertices(OutputFile& out, std::span<const Vec3> points) {
  write_xml_points(out, points);
  write_xml_cells(out, "Verts", std::ssize(points), 1, [&](Index i) { out.write(i); });
}

/// The corners of the grid's cells.
std::vector<Vec3> corner_points(const Grid& grid) {
  Box wider = grid.box;
  std::array<Index, 3> counts = grid.counts;
  for (Index axis = 0; axis < 3; ++axis) {
    const Vec3 step = grid.box.edges[axis] / static_cast<double>(counts[axis]++);
    wider.origin -= 0.5 * step;
    wider.edges[axis] += step;
  }
  return grid_points(wider, counts);
}

}  // namespace

void write_vtp_forces(OutputFile& out, const Network& network, std::span<const Vec3> forces) {
  const Drawing drawing = draw(network, forces);
  const auto write_point_data = [&](Index count) {
    out.write("<PointData>\n");
    write_xml_vectors(out, "force", std::span(drawing.forces).first(count));
    write_xml_array(out, "Int64", "tag", 2, count, [&](Index i) {
      const Tag tag = i < network.node_count() ? network.tags[i] : Tag{-1, -1};
      out.write(tag.domain, ' ', tag.index);
    });
    out.write("</PointData>\n");
  };
  const auto write_cell_data = [&](Index count, const auto& burgers_of) {
    out.write("<CellData>\n");
    write_xml_array(out, "Float64", "burgers", 3, count,
                    [&](Index i) { out.write_vector(burgers_of(i)); });
    out.write("</CellData>\n");
  };
  // OVITO reads only the first piece, and only if it has no lines. So the nodes come first, alone.
  const Index nodes = network.node_count();
  open_xml(out, "PolyData");
  open_piece(out, nodes, nodes, 0);
  write_point_data(nodes);
  write_cell_data(nodes, [](Index /*node*/) { return Vec3{}; });
  write_xml_vertices(out, std::span(drawing.points).first(nodes));
  out.write("</Piece>\n");

  const Index lines = std::ssize(drawing.lines);
  open_piece(out, std::ssize(drawing.points), 0, lines);
  write_point_data(std::ssize(drawing.points));
  write_cell_data(lines, [&](Index i) { return network.burgers[drawing.segments[i]]; });
  write_xml_points(out, drawing.points);
  write_xml_cells(out, "Lines", lines, 2,
                  [&](Index i) { out.write(drawing.lines[i][0], ' ', drawing.lines[i][1]); });
  close_xml(out, "PolyData");
}

void write_vtp_field(OutputFile& out, std::span<const Vec3> points, const FieldValues& values) {
  open_xml(out, "PolyData");
  open_piece(out, std::ssize(points), std::ssize(points), 0);
  write_xml_field(out, "PointData", values);
  write_xml_vertices(out, points);
  close_xml(out, "PolyData");
}

void write_voxel_field(OutputFile& out, Format format, const Grid& grid,
                       const FieldValues& values) {
  const bool is_image = format == Format::kVti;
  const char* type = is_image ? "ImageData" : "StructuredGrid";
  const std::string extent =
      text("Extent=\"0 ", grid.counts[0], " 0 ", grid.counts[1], " 0 ", grid.counts[2], '"');
  const Vec3 origin = grid.box.origin;
  const auto step = [&](Index axis) {
    return grid.box.edges[axis][axis] / static_cast<double>(grid.counts[axis]);
  };
  const std::string placing = text(" Origin=\"", origin.x, ' ', origin.y, ' ', origin.z,
                                   "\" Spacing=\"", step(0), ' ', step(1), ' ', step(2), '"');
  open_xml(out, type, text(" Whole", extent, is_image ? placing : ""));
  out.write("<Piece ", extent, ">\n");
  write_xml_field(out, "CellData", values);
  if (!is_image) write_xml_points(out, corner_points(grid));
  close_xml(out, type);
}

}  // namespace ddforce::tools
