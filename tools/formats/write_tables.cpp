// Results as text and as CSV.

#include "tools/formats/writers.hpp"

namespace ddforce::tools {

void write_forces(OutputFile& out, Format format, std::string_view title, const Network& network,
                  std::span<const Vec3> forces) {
  if (format == Format::kVtk) return write_vtk_forces(out, title, network, forces);
  if (format == Format::kVtp) return write_vtp_forces(out, network, forces);
  const char separator = format == Format::kCsv ? ',' : ' ';
  if (format == Format::kCsv) {
    out.write("domain,index,x,y,z,fx,fy,fz\n");
  } else {
    out.write("# ", title, "\n# tag x y z fx fy fz\n");
  }
  for (Index node = 0; node < network.node_count(); ++node) {
    out.write(network.tags[node].domain, ',', network.tags[node].index, separator);
    out.write_vector(network.positions[node], separator);
    out.write(separator);
    out.write_vector(forces[node], separator);
    out.write('\n');
  }
}

void write_field(OutputFile& out, Format format, std::string_view title,
                 std::span<const Vec3> points, const FieldValues& values,
                 const std::optional<Grid>& grid) {
  if (format == Format::kVtk) return write_vtk_field(out, title, points, values, grid);
  if (format == Format::kVtp) return write_vtp_field(out, points, values);
  if (grid && (format == Format::kVti || format == Format::kVts))
    return write_voxel_field(out, format, *grid, values);
  const char separator = format == Format::kCsv ? ',' : ' ';
  if (format != Format::kCsv) out.write("# ", title, "\n# ");
  out.write('x', separator, 'y', separator, 'z');
  for (const std::string_view heading : values.field.headings) out.write(separator, heading);
  out.write('\n');
  for (Index point = 0; point < values.size(); ++point) {
    out.write_vector(points[point], separator);
    for (Index c = 0; c < values.field.components(); ++c)
      out.write(separator, values.row(point)[c]);
    out.write('\n');
  }
}

void write_energy(OutputFile& out, Format format, std::string_view title, const Energy& energy) {
  const char separator = format == Format::kCsv ? ',' : ' ';
  if (format != Format::kCsv) out.write("# ", title, "\n# ");
  out.write("part", separator, "energy\n");
  out.write("elastic", separator, energy.elastic, '\n');
  out.write("core", separator, energy.core, '\n');
  out.write("total", separator, energy.total(), '\n');
}

}  // namespace ddforce::tools
