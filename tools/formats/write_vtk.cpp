// Results in VTK's legacy text format, which ParaView, VisIt and meshio open. OVITO opens the
// lines and points too, but takes arrays only from the formats of write_vtk_xml.cpp.

#include "tools/formats/writers.hpp"
#include "tools/network/drawing.hpp"

namespace ddforce::tools {
namespace {

void write_vtk_header(OutputFile& out, std::string_view title, std::string_view dataset) {
  constexpr std::size_t kLongestTitle = 255;
  out.write("# vtk DataFile Version 3.0\n", title.substr(0, kLongestTitle), "\nASCII\nDATASET ",
            dataset, '\n');
}

void write_vtk_vectors(OutputFile& out, std::span<const Vec3> vectors) {
  for (const Vec3& v : vectors) out.write(v.x, ' ', v.y, ' ', v.z, '\n');
}

void write_vtk_points(OutputFile& out, std::span<const Vec3> points) {
  out.write("POINTS ", points.size(), " double\n");
  write_vtk_vectors(out, points);
}

/// Lines, or with `size` 1 the first point of each. OVITO takes only triangles, and reads no
/// further than the first list of cells, while VTK and meshio keep the last. So the cells come
/// twice: as triangles with no area, and as what they are.
void write_vtk_cells(OutputFile& out, std::span<const Link> lines, int size) {
  for (const int points : {3, size}) {
    out.write("CELLS ", lines.size(), ' ', (points + 1) * lines.size(), '\n');
    for (const Link& line : lines) {
      out.write(points, ' ', line[0]);
      for (int point = 1; point < points; ++point) out.write(' ', line[1]);
      out.write('\n');
    }
    out.write("CELL_TYPES ", lines.size(), '\n');
    // The types of a vertex, a line and a triangle are 1, 3 and 5.
    for (std::size_t cell = 0; cell < lines.size(); ++cell) out.write(2 * points - 1, '\n');
  }
}

/// An image where the box allows it, since ParaView renders those as volumes.
void write_vtk_grid(OutputFile& out, std::string_view title, const Grid& grid,
                    std::span<const Vec3> points) {
  const bool image = grid.box.is_axis_aligned();
  write_vtk_header(out, title, image ? "STRUCTURED_POINTS" : "STRUCTURED_GRID");
  out.write("DIMENSIONS ", grid.counts[0], ' ', grid.counts[1], ' ', grid.counts[2], '\n');
  if (!image) return write_vtk_points(out, points);
  out.write("ORIGIN ");
  out.write_vector(points.front());
  out.write("\nSPACING");
  for (Index axis = 0; axis < 3; ++axis) {
    out.write(' ', grid.box.edges[axis][axis] / static_cast<double>(grid.counts[axis]));
  }
  out.write('\n');
}

void write_vtk_array(OutputFile& out, const ViewerArray& array, const FieldValues& values) {
  const bool is_scalar = array.kind == ViewerArray::Kind::kScalar;
  const bool is_vector = array.kind == ViewerArray::Kind::kVector;
  out.write(is_scalar ? "SCALARS " : is_vector ? "VECTORS " : "TENSORS ", array.name, " double\n");
  if (is_scalar) out.write("LOOKUP_TABLE default\n");
  const Index count = is_scalar ? 1 : is_vector ? 3 : 9;
  for (Index point = 0; point < values.size(); ++point) {
    const ViewerArray::Value value = array.of_row(values.row(point));
    for (Index c = 0; c < count; ++c) out.write(value[c], c % 3 == 2 || is_scalar ? '\n' : ' ');
  }
}

}  // namespace

void write_vtk_forces(OutputFile& out, std::string_view title, const Network& network,
                      std::span<const Vec3> forces) {
  const Drawing drawing = draw(network, forces);
  const Index points = std::ssize(drawing.points);
  const Index lines = std::ssize(drawing.lines);
  write_vtk_header(out, title, "UNSTRUCTURED_GRID");
  write_vtk_points(out, drawing.points);
  write_vtk_cells(out, drawing.lines, 2);
  if (lines > 0) {
    out.write("CELL_DATA ", lines, "\nVECTORS burgers double\n");
    for (const Index segment : drawing.segments) {
      write_vtk_vectors(out, {&network.burgers[segment], 1});
    }
  }
  out.write("POINT_DATA ", points, "\nVECTORS force double\n");
  write_vtk_vectors(out, drawing.forces);
  out.write("FIELD nodes 2\nis_node 1 ", points, " int\n");
  for (Index point = 0; point < points; ++point) {
    out.write(point < network.node_count() ? "1\n" : "0\n");
  }
  out.write("tag 2 ", points, " long\n");
  for (Index point = 0; point < points; ++point) {
    const Tag tag = point < network.node_count() ? network.tags[point] : Tag{-1, -1};
    out.write(tag.domain, ' ', tag.index, '\n');
  }
}

void write_vtk_field(OutputFile& out, std::string_view title, std::span<const Vec3> points,
                     const FieldValues& values, const std::optional<Grid>& grid) {
  if (grid) {
    write_vtk_grid(out, title, *grid, points);
  } else {
    write_vtk_header(out, title, "UNSTRUCTURED_GRID");
    write_vtk_points(out, points);
    std::vector<Link> vertices(points.size());
    for (Index point = 0; point < std::ssize(points); ++point) vertices[point] = {point, point};
    write_vtk_cells(out, vertices, 1);
  }
  out.write("POINT_DATA ", points.size(), '\n');
  for (const ViewerArray& array : values.field.arrays) write_vtk_array(out, array, values);
}

}  // namespace ddforce::tools
