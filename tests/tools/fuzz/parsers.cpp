#include "tests/tools/fuzz/parsers.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/cache/table_file.hpp"
#include "tools/formats/control_options.hpp"
#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/drawing.hpp"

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

/// Through the recognition of all formats. A form feed starts the next file of a split restart.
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
  const OptionTexts given =
      bytes.size() % 4 == 1 ? OptionTexts{{"kernel", "anisotropic"}} : OptionTexts{};
  const ControlOptions control = read_control_options(reader, given);
  insist(numbers_in(control.options, "applied_stress").size() == 6, "a stress has six components");
  insist(control.options.contains("mu") != control.options.contains("stiffness"),
         "there is one material");
  insist(
      !control.model.cores ||
          control.model.cores->energy_of({0, 0, 1}) == control.model.cores->energy_of({0, 0, -1}) ||
          std::isnan(control.model.cores->energy_of({0, 0, 1})),
      "a line's energy is the same both ways");
}

void parse_moduli(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  tabulated_modulus(reader, 300, 1e9);
}

/// The length of the input picks what the user says about the box, so that every choice is tried.
BoxChoice box_choice_for(std::string_view bytes) {
  BoxChoice choice;
  if (bytes.size() % 3 == 1) choice.cell = brick({100, 80, 60});
  if (bytes.size() % 5 == 1) choice.set_axes({false, false, choice.cell.has_value()});
  choice.as_written = bytes.size() % 7 == 1;
  return choice;
}

template <Network (*kRead)(TextReader&, const BoxChoice&)>
void parse_network(std::string_view bytes) {
  TextReader reader = fuzz_input(bytes);
  use_network(kRead(reader, box_choice_for(bytes)));
}

/// With a form feed, rn and links are two tables. Otherwise they are a script, or saved rows.
void parse_ddlab(std::string_view bytes) {
  const std::size_t feed = bytes.find('\f');
  if (feed == std::string_view::npos) {
    return holds(bytes, "=") ? parse_network<read_ddlab_script>(bytes)
                             : parse_network<read_ddlab_rows>(bytes);
  }
  TextReader rn = fuzz_input(bytes.substr(0, feed));
  TextReader links = fuzz_input(bytes.substr(feed + 1));
  use_network(read_ddlab_tables(rn, links, box_choice_for(bytes)));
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
  static constexpr std::array<FuzzedParser, 11> kParsers{
      {{"paradis", "junction.data", parse_paradis},
       {"control", "junction.ctrl", parse_control},
       {"moduli", "metal.c11.dat", parse_moduli},
       {"exadis", "junction.exadis", parse_network<read_exadis_restart>},
       {"opendis", "junction.json", parse_network<read_opendis_json>},
       {"ca", "junction.ca", parse_network<read_crystal_analysis>},
       {"vtk", "junction-ovito.vtk", parse_network<read_vtk_lines>},
       {"ddlab", "junction.m", parse_ddlab},
       {"segments", "junction.csv", parse_network<read_segment_table>},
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
