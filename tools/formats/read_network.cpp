// Recognises the format of a network from the start of its text, and finds the files that belong
// to it.

#include <algorithm>

#include "tools/formats/foreign_formats.hpp"
#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/checks.hpp"

namespace ddforce::tools {
namespace {

enum class NetworkFormat {
  kParadisData,
  kParadisControl,
  kExadis,
  kOpendis,
  kCrystalAnalysis,
  kVtk,
  kDdlabScript,
  kDdlabRows,
  kTable
};

/// The format that one line gives away, if any. The line is in lower case.
std::optional<NetworkFormat> format_of_line(std::string_view whole_line) {
  const std::string_view line = without_comment(whole_line);
  Words words(line);
  const std::string_view key = words.take();
  if (whole_line.starts_with("# vtk datafile") || line == "dataset unstructured_grid")
    return NetworkFormat::kVtk;
  if (key == "ca_file_version") return NetworkFormat::kCrystalAnalysis;
  if (line.starts_with('{')) return NetworkFormat::kOpendis;
  if (holds(line, "datafileversion") || holds(line, "mincoordinates") || holds(line, "nodaldata")) {
    return NetworkFormat::kParadisData;
  }
  if (key == "nnodes" || (key == "pbc" && words.take_vector()) ||
      whole_line == "# exadis restart file") {
    return NetworkFormat::kExadis;
  }
  if (whole_line == "# name: rn" || whole_line == "# name: links") return NetworkFormat::kDdlabRows;
  const std::string_view assigned = holds(line, "=") ? trimmed(line.substr(0, line.find('='))) : "";
  if (assigned == "rn" || assigned == "links") return NetworkFormat::kDdlabScript;
  return std::nullopt;
}

/// How many numbers a line holds, if it holds nothing else.
std::size_t count_numbers(std::string_view line) {
  const std::vector<std::string_view> fields = fields_of(line);
  const auto is_number = [](std::string_view field) { return to_real(field).has_value(); };
  return std::ranges::all_of(fields, is_number) ? fields.size() : 0;
}

NetworkFormat recognise(std::string_view start) {
  const std::string lower = lower_case(start);
  for (const std::string_view line : split(lower, '\n')) {
    if (const auto format = format_of_line(trimmed(line))) return *format;
  }
  const std::vector<std::string_view> lines = first_lines(lower, 1000);
  for (const std::string_view line : lines) {
    for (const char* key : {"numxdoms", "mobilitylaw", "timestepintegrator"}) {
      if (holds(line, "=") && holds(line, key)) return NetworkFormat::kParadisControl;
    }
  }
  // Old data files open with their version, and then a count or a corner.
  if (lines.size() > 1 && to_integer(lines[0]) &&
      (count_numbers(lines[1]) == 1 || count_numbers(lines[1]) == 3)) {
    return NetworkFormat::kParadisData;
  }
  if (!lines.empty() && count_numbers(lines[0]) == 4) return NetworkFormat::kDdlabRows;
  return NetworkFormat::kTable;
}

/// Whether the text could be a table of nodes, with rows too short for segments.
bool has_short_rows(std::string_view start) {
  for (const std::string_view line : first_lines(start, 20)) {
    if (count_numbers(line) > 2) return count_numbers(line) < 9;
  }
  return false;
}

void add_warnings(Network& network, const TextReader& reader) {
  network.warnings.insert(network.warnings.begin(), reader.warnings().begin(),
                          reader.warnings().end());
}

Network read_format(TextReader& reader, const PartOpener& open_part, const BoxChoice& choice) {
  switch (recognise(reader.preview())) {
    case NetworkFormat::kParadisData:
      return read_paradis_data(reader, open_part, choice);
    case NetworkFormat::kParadisControl:
      reader.fail("expected a network, got a ParaDiS control file; pass that with --control");
    case NetworkFormat::kExadis:
      return read_exadis_restart(reader, choice);
    case NetworkFormat::kOpendis:
      return read_opendis_json(reader, choice);
    case NetworkFormat::kCrystalAnalysis:
      return read_crystal_analysis(reader, choice);
    case NetworkFormat::kVtk:
      return read_vtk_lines(reader, choice);
    case NetworkFormat::kDdlabScript:
      return read_ddlab_script(reader, choice);
    case NetworkFormat::kDdlabRows:
      return read_ddlab_rows(reader, choice);
    case NetworkFormat::kTable:
      break;
  }
  return read_segment_table(reader, choice);
}

Network read_files(const std::string& path, const ReadOptions& options) {
  const std::string first = !file_exists(path) && file_exists(path + ".0") ? path + ".0" : path;
  TextReader reader(first, options.progress);
  auto links_path = options.links;
  if (!links_path && has_short_rows(reader.preview())) {
    const NetworkFormat format = recognise(reader.preview());
    if (format == NetworkFormat::kTable || format == NetworkFormat::kDdlabRows)
      links_path = links_beside(path);
  }
  if (links_path) {
    TextReader links(*links_path, options.progress);
    Network network = read_ddlab_tables(reader, links, options.box);
    add_warnings(network, links);
    add_warnings(network, reader);
    return network;
  }

  const std::size_t dot = first.rfind('.');
  const auto number = dot == std::string::npos ? std::nullopt : to_integer(first.substr(dot + 1));
  const std::string stem = number ? first.substr(0, dot) : first;
  if (number > 0 && stem.ends_with(".data") &&
      recognise(reader.preview()) == NetworkFormat::kTable) {
    reader.fail("expected the first file of a split restart, ", stem, ".0");
  }
  const auto open_part = [&](Index part) {
    const std::string name = text(stem, '.', part);
    if (!file_exists(name)) {
      reader.fail_at(
          0, text("numFileSegments says that the restart goes on in ", name, ", which is missing"));
    }
    return TextReader(name, options.progress);
  };
  return read_network(reader, open_part, options.box);
}

}  // namespace

Network begin_network(const TextReader& reader, std::string format, const BoxChoice& choice,
                      const std::optional<Box>& in_file) {
  Network network;
  network.box = choice.apply(in_file, reader.name());
  network.as_written = choice.as_written;
  network.format = std::move(format);
  network.provenance.files.push_back({reader.name(), 0});
  return network;
}

std::optional<std::string> links_beside(const std::string& path) {
  const auto is_letter = [&path](std::size_t at) {
    return at < path.size() && (path[at] | ' ') >= 'a' && (path[at] | ' ') <= 'z';
  };
  for (std::size_t at = path.rfind('/') + 1; (at = path.find("rn", at)) != std::string::npos;
       ++at) {
    const std::string links = text(path.substr(0, at), "links", path.substr(at + 2));
    if (!is_letter(at - 1) && !is_letter(at + 2) && file_exists(links)) return links;
  }
  return std::nullopt;
}

Network read_network(TextReader& reader, const PartOpener& open_part, const BoxChoice& choice) {
  if (const auto what = foreign_text(reader.preview()))
    reader.fail("expected a network, got ", *what);
  Network network = read_format(reader, open_part, choice);
  add_warnings(network, reader);
  return network;
}

Network read_network(const std::string& path, const ReadOptions& options) {
  Network network = read_files(path, options);
  require_unique_images(network);
  if (const auto warning = crossing_warning(network, options.box.faces))
    network.warnings.push_back(*warning);
  if (const auto warning = conservation_warning(network, options.box.faces))
    network.warnings.push_back(*warning);
  network.provenance = {};
  return network;
}

}  // namespace ddforce::tools
