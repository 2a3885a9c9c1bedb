// Recognises the format of a network from the start of its text.

#include <boost/filesystem/operations.hpp>

#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

enum class NetworkFormat { kParadisData, kParadisControl, kExadis, kOpendis, kTable };

NetworkFormat recognise(std::string_view start) {
  NetworkFormat format = NetworkFormat::kTable;
  for (const std::string_view whole_line : split(start, '\n')) {
    const std::string line = lower_case(without_comment(whole_line));
    if (line.starts_with('{')) return NetworkFormat::kOpendis;
    const auto has = [&line](std::string_view key) { return line.find(key) != std::string::npos; };
    if (has("datafileversion") || has("mincoordinates") || has("nodaldata")) {
      return NetworkFormat::kParadisData;
    }
    Words words(line);
    const std::string_view key = words.take();
    if (key == "nnodes" || (key == "pbc" && words.take_vector()) ||
        lower_case(trimmed(whole_line)) == "# exadis restart file") {
      return NetworkFormat::kExadis;
    }
    if (has("=") && (has("numxdoms") || has("mobilitylaw") || has("timestepintegrator"))) {
      format = NetworkFormat::kParadisControl;
    }
  }
  return format;
}

bool exists(const std::string& path) {
  boost::system::error_code ignored;
  return boost::filesystem::exists(path, ignored);
}

}  // namespace

Network read_network(TextReader& reader, const PartOpener& open_part) {
  switch (recognise(reader.preview())) {
    case NetworkFormat::kParadisData:
      return read_paradis_data(reader, open_part);
    case NetworkFormat::kParadisControl:
      reader.fail("expected a network, got a ParaDiS control file; pass that with --control");
    case NetworkFormat::kExadis:
      return read_exadis_restart(reader);
    case NetworkFormat::kOpendis:
      return read_opendis_json(reader);
    case NetworkFormat::kTable:
      break;
  }
  return read_segment_table(reader);
}

Network read_network(const std::string& path, const Progress& progress) {
  const std::string first = !exists(path) && exists(path + ".0") ? path + ".0" : path;
  const std::size_t dot = first.rfind('.');
  const auto number = dot == std::string::npos ? std::nullopt : to_integer(first.substr(dot + 1));
  const std::string stem = number ? first.substr(0, dot) : first;
  TextReader reader(first, progress);
  if (number > 0 && stem.ends_with(".data") &&
      recognise(reader.preview()) == NetworkFormat::kTable) {
    reader.fail("expected the first file of a split restart, ", stem, ".0");
  }
  return read_network(reader, [&](Index part) {
    const std::string name = text(stem, '.', part);
    if (!exists(name)) {
      reader.fail_at(
          0, text("numFileSegments says that the restart goes on in ", name, ", which is missing"));
    }
    return TextReader(name, progress);
  });
}

}  // namespace ddforce::tools
