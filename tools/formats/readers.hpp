// Readers of networks and points. Each throws an Error that names the file and the line. What it
// leaves out or has to assume becomes a warning of its TextReader.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"
#include "tools/network/box_choice.hpp"

namespace ddforce::tools {

/// What the user gives beside a network's file.
struct ReadOptions {
  BoxChoice box;
  std::optional<std::string> links;  ///< The path of DDLab's links, if the file holds its rn.
  Progress progress;
};

/// Reads a network in any of the formats below, which it recognises from the content, and checks
/// it. For a split restart, `path` is name.data or name.data.0.
Network read_network(const std::string& path, const ReadOptions& options = {});

/// The file that holds the links, if `path` holds DDLab's rn and has "rn" as a word of its name.
std::optional<std::string> links_beside(const std::string& path);

/// Opens one of the later files of a split restart, given its number.
using PartOpener = std::function<TextReader(Index part)>;

/// Recognises the format and reads it, without the checks.
Network read_network(TextReader& reader, const PartOpener& open_part, const BoxChoice& choice = {});

/// A network with no nodes yet, in the box that the file and the user's choice give it.
Network begin_network(const TextReader& reader, std::string format, const BoxChoice& choice,
                      const std::optional<Box>& in_file);

Network read_paradis_data(TextReader& reader, const PartOpener& open_part, const BoxChoice& choice);
Network read_exadis_restart(TextReader& reader, const BoxChoice& choice);
Network read_opendis_json(TextReader& reader, const BoxChoice& choice);
Network read_crystal_analysis(TextReader& reader, const BoxChoice& choice);
Network read_vtk_lines(TextReader& reader, const BoxChoice& choice);
/// From two tables, from the matrices of a MATLAB script, or from one file with the rows of both.
Network read_ddlab_tables(TextReader& rn, TextReader& links, const BoxChoice& choice);
Network read_ddlab_script(TextReader& reader, const BoxChoice& choice);
Network read_ddlab_rows(TextReader& reader, const BoxChoice& choice);
/// Rows of x1 y1 z1 x2 y2 z2 bx by bz. Ends at the same place become one node.
Network read_segment_table(TextReader& reader, const BoxChoice& choice);

/// Rows of x y z.
std::vector<Vec3> read_points(TextReader& reader);

}  // namespace ddforce::tools
