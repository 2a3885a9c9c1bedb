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

void write_stresses(OutputFile& out, Format format, std::string_view title,
                    std::span<const Vec3> points, std::span<const Stress> stresses,
                    const std::optional<Grid>& grid) {
  if (format == Format::kVtk) return write_vtk_stresses(out, title, points, stresses, grid);
  if (format == Format::kVtp) return write_vtp_stresses(out, points, stresses);
  if (grid && (format == Format::kVti || format == Format::kVts))
    return write_voxel_stresses(out, format, *grid, stresses);
  const char separator = format == Format::kCsv ? ',' : ' ';
  if (format == Format::kCsv) {
    out.write("x,y,z,sxx,syy,szz,syz,sxz,sxy\n");
  } else {
    out.write("# ", title, "\n# x y z sxx syy szz syz sxz sxy\n");
  }
  for (std::size_t point = 0; point < points.size(); ++point) {
    out.write_vector(points[point], separator);
    for (const double component : stresses[point].voigt) out.write(separator, component);
    out.write('\n');
  }
}

}  // namespace ddforce::tools
