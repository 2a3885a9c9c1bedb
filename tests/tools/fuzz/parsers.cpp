#include "tests/tools/fuzz/parsers.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/cache/table_file.hpp"
#include "tools/formats/control.hpp"
#include "tools/formats/readers.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/drawing.hpp"
#include "tools/network/join_ends.hpp"

namespace ddforce::tools {
namespace {

void insist(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(text("broken promise: ", promise));
}

TextReader fuzz_input(std::string_view bytes) { return TextReader::from_memory("input", bytes); }

/// Does with a network all that the command does before and after the evaluation.
void use_network(const Network& network) {
  insist(network.tags.size() == network.positions.size(), "every node has a tag");
  insist(network.links.size() == network.burgers.size(), "every segment has a Burgers vector");
  insist(std::all_of(network.positions.begin(), network.positions.end(), is_finite) &&
             std::all_of(network.burgers.begin(), network.burgers.end(), is_finite),
         "all numbers are finite");
  for (const Link& link : network.links) {
    for (const Index node : link) insist(node >= 0 && node < network.node_count(), "nodes exist");
  }
  if (network.box) network.box->require_volume();
  require_unique_images(network);
  conservation_warning(network);
  const Drawing drawing = draw(network, network.positions);
  insist(drawing.lines.size() >= network.links.size(), "every segment is drawn");
}

/// A form feed starts the next file of a split restart.
void parse_paradis(std::string_view bytes) {
  const auto next_file = [&bytes](Index /*part*/) {
    if (bytes.empty()) throw Error(DDF_INVALID_ARGUMENT, "input: a part is missing");
    const std::string_view file = bytes.substr(0, bytes.find('\f'));
    bytes.remove_prefix(std::min(file.size() + 1, bytes.size()));
    return fuzz_input(file);
  };
  TextReader first = next_file(0);
  use_network(read_network(first, next_file));
}

void parse_control(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  const Control control = read_control(reader);
  insist(control.applied_stress.size() == 6, "a stress has six components");
  insist(!control.has_anisotropic_stiffness() || control.stiffness.size() >= 3,
         "a stiffness has at least three constants");
}

void parse_exadis(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  use_network(read_exadis_restart(reader));
}

void parse_opendis(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  use_network(read_opendis_json(reader));
}

void parse_segments(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  Network network = read_segment_table(reader);
  network.box = Box{{}, brick({100, 80, 60})};
  join_ends(network);
  use_network(network);
}

void parse_points(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  const std::vector<Vec3> points = read_points(reader);
  insist(std::all_of(points.begin(), points.end(), is_finite), "all points are finite");
}

/// The library reads cached tables by path, so the bytes go into a file that lives in memory.
void parse_cached_table(std::string_view bytes) {
  static const int file = memfd_create("table", 0);
  insist(
      ftruncate(file, 0) == 0 && pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
      "the input is stored");
  const std::string path = text("/proc/self/fd/", file);
  try {
    const std::string key = read_table_key(path);
    insist(table_file_name(key).find('/') == std::string::npos, "a key names no other folder");
    insist(read_table_file(path).contents.size() < bytes.size(), "the contents lie in the file");
  } catch (const Error& damage) {
    insist(damage.status() == DDF_IO_FAILURE, "a damaged table is a failure to read");
    throw Error(DDF_INVALID_ARGUMENT, damage.what());
  }
}

}  // namespace

std::span<const FuzzedParser> fuzzed_parsers() {
  static constexpr std::array<FuzzedParser, 7> kParsers{
      {{"paradis", "junction.data", parse_paradis},
       {"control", "junction.ctrl", parse_control},
       {"exadis", "junction.exadis", parse_exadis},
       {"opendis", "junction.json", parse_opendis},
       {"segments", "junction.csv", parse_segments},
       {"points", "points.txt", parse_points},
       {"cache", "tiny.ddft", parse_cached_table}}};
  return kParsers;
}

bool accepts(const FuzzedParser& parser, std::string_view bytes) {
  try {
    parser.parse(bytes);
    return true;
  } catch (const Error& error) {
    const std::string_view message = error.what();
    insist(error.status() == DDF_INVALID_ARGUMENT || error.status() == DDF_LIMIT_EXCEEDED,
           "bad input is the user's error");
    insist(!message.empty() && message.size() < 1000 && message.find('\n') == std::string::npos,
           "a message is one short line");
    return false;
  }
}

}  // namespace ddforce::tools
