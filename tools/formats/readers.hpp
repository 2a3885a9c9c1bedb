// Readers of networks and points. Each throws an Error that names the file and the line.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"
#include "tools/network/network.hpp"

namespace ddforce::tools {

/// Reads a network in any of the formats below, which it recognises from the content. For a split
/// restart, `path` is name.data or name.data.0.
Network read_network(const std::string& path, const Progress& progress = {});

/// Opens one of the later files of a split restart, given its number.
using PartOpener = std::function<TextReader(Index part)>;

Network read_network(TextReader& reader, const PartOpener& open_part);

Network read_paradis_data(TextReader& reader, const PartOpener& open_part);
Network read_exadis_restart(TextReader& reader);
Network read_opendis_json(TextReader& reader);
/// Rows of x1 y1 z1 x2 y2 z2 bx by bz. Ends at the same place become one node.
Network read_segment_table(TextReader& reader);

/// Rows of x y z.
std::vector<Vec3> read_points(TextReader& reader);

}  // namespace ddforce::tools
