// Writers of networks and results.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "tools/formats/output_file.hpp"
#include "tools/formats/point_fields.hpp"
#include "tools/network/network.hpp"

namespace ddforce::tools {

/// The last three are VTK's XML formats: for points and lines, for a grid along the axes, and for
/// any grid.
enum class Format { kText, kCsv, kVtk, kVtp, kVti, kVts };

/// The points of grid_points(box, counts).
struct Grid {
  Box box;
  std::array<Index, 3> counts{};
};

struct Energy {
  double elastic = 0;
  double core = 0;

  double total() const { return elastic + core; }
};

/// `title` is one line that says what made the file; CSV has no place for it.
void write_forces(OutputFile& out, Format format, std::string_view title, const Network& network,
                  std::span<const Vec3> forces);
void write_field(OutputFile& out, Format format, std::string_view title,
                 std::span<const Vec3> points, const FieldValues& values,
                 const std::optional<Grid>& grid);
/// As text or CSV.
void write_energy(OutputFile& out, Format format, std::string_view title, const Energy& energy);

/// Nodes are folded into a periodic box, and segments cut where they cross its faces.
void write_vtk_forces(OutputFile& out, std::string_view title, const Network& network,
                      std::span<const Vec3> forces);
void write_vtk_field(OutputFile& out, std::string_view title, std::span<const Vec3> points,
                     const FieldValues& values, const std::optional<Grid>& grid);
void write_vtp_forces(OutputFile& out, const Network& network, std::span<const Vec3> forces);
void write_vtp_field(OutputFile& out, std::span<const Vec3> points, const FieldValues& values);
/// As kVti or kVts. Each row belongs to a cell of the grid, at whose centre it was taken.
void write_voxel_field(OutputFile& out, Format format, const Grid& grid, const FieldValues& values);

/// A data file of version 4. Edges that do not lie along the axes go in the extra key cellVectors.
void write_paradis_data(OutputFile& out, std::string_view title, const Network& network);

}  // namespace ddforce::tools
