#include "tools/formats/foreign_formats.hpp"

#include <algorithm>
#include <array>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

struct Signature {
  std::string_view start;
  std::string_view what;
};

constexpr std::string_view kMatFile =
    "a MATLAB MAT-file; write DDLab's matrices as text, by save('net.txt', 'rn', 'links', "
    "'-ascii', '-double')";
constexpr std::string_view kModelib =
    "a MoDELib configuration (evl), which ddforce does not read; write its segments as rows of "
    "x1 y1 z1 x2 y2 z2 bx by bz";

constexpr std::array kBinarySignatures{
    Signature{"\x89HDF", "an HDF5 file; write the restart as text"},
    Signature{"MATLAB 5.0 MAT-file", kMatFile},
    Signature{"MATLAB 7.3 MAT-file", kMatFile},
    Signature{"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
    Signature{"\x1F\x8B", "a gzip file; unpack it first"},
    Signature{"\xFD\x37zXZ", "an xz file; unpack it first"},
    Signature{"\x28\xB5\x2F\xFD", "a zstd file; unpack it first"},
    Signature{"BZh91AY", "a bzip2 file; unpack it first"},
    Signature{"PK\x03\x04", "a zip file or a spreadsheet; unpack it, or save it as CSV"}};

/// It opens with a line for each of its counts: nodes, loops, links and more.
bool is_modelib(const std::vector<std::string_view>& lines) {
  return lines.size() >= 3 && std::all_of(lines.begin(), lines.begin() + 3,
                                          [](auto line) { return to_integer(line).has_value(); });
}

/// A segment is a number, an origin, a length, a lattice vector, four neighbours, and a Fortran
/// logical that tells a junction.
bool is_micromegas_segment(std::string_view line) {
  const std::vector<std::string_view> fields = fields_of(line);
  return fields.size() >= 11 && (fields[10] == "F" || fields[10] == "T") &&
         std::all_of(fields.begin(), fields.begin() + 10,
                     [](auto field) { return to_integer(field).has_value(); });
}

/// A LAMMPS dump or data file, or an extended XYZ file.
bool tells_of_atoms(std::string_view line) {
  return line == "ITEM: TIMESTEP" || line.ends_with(" atom types") ||
         line.starts_with("Lattice=\"");
}

}  // namespace

std::optional<std::string_view> foreign_binary(std::string_view path, std::string_view start) {
  for (const Signature& signature : kBinarySignatures) {
    if (start.starts_with(signature.start)) return signature.what;
  }
  if (start.starts_with("# vtk DataFile") && holds(start.substr(0, 400), "\nBINARY")) {
    return "a binary VTK file; save it as ASCII";
  }
  if (path.substr(path.rfind('/') + 1).starts_with("evl_") && path.ends_with(".bin"))
    return kModelib;
  return std::nullopt;
}

std::optional<std::string_view> foreign_text(std::string_view start) {
  const std::vector<std::string_view> lines = first_lines(start, 8);
  if (lines.empty()) return std::nullopt;
  if (is_modelib(lines)) return kModelib;
  if (std::ranges::any_of(lines, is_micromegas_segment)) {
    return "a microMegas segment file, which ddforce does not read; write its segments as rows of "
           "x1 y1 z1 x2 y2 z2 bx by bz";
  }
  if (std::ranges::any_of(lines, tells_of_atoms)) {
    return "atoms in a LAMMPS or XYZ file; find their dislocations with OVITO, and export a CA "
           "file";
  }
  if (lines.front().starts_with("<?xml") || lines.front().starts_with("<VTKFile")) {
    return holds(start, "<VTKFile") ? "a VTK XML file; save it in VTK's legacy format, as ASCII"
                                    : "an XML file, which ddforce does not read";
  }
  return std::nullopt;
}

}  // namespace ddforce::tools
