// From a ParaDiS control file to the library's options, such that the forces are those that ParaDiS
// would compute. The command and Python both come through here.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/formats/control.hpp"
#include "tools/network/box_choice.hpp"

namespace ddforce::tools {

/// Options of the library, as text.
using OptionTexts = std::map<std::string, std::string>;

/// Of an option, or none if it is absent. What is no number counts as zero: the library refuses it.
std::vector<double> numbers_in(const OptionTexts& options, const std::string& name);
bool takes_segments_as_written(const OptionTexts& options);

/// Nothing unless the option "surfaces" names some. The library refuses what it does not know.
std::optional<FreeFaces> free_faces_in(const OptionTexts& options);

/// What a control file may ask for that no option can say.
struct ForceModel {
  bool has_elastic_forces = true;
  std::optional<HexagonalCores> cores;  ///< Replace the option core_energy; they are stresses.
};

struct ControlOptions {
  OptionTexts options;
  ForceModel model;
  std::array<std::optional<bool>, 3> periodic;
  std::vector<std::string> warnings;
};

/// The options `given` beside the file win, and are among those returned.
ControlOptions read_control_options(TextReader& reader, const OptionTexts& given);

/// Warnings for what a network's file records and the options `in_use` leave out. `given` are those
/// that the user set, and not a control file.
std::vector<std::string> warnings_of_recorded(const Recorded& recorded, const OptionTexts& given,
                                              const OptionTexts& in_use);

}  // namespace ddforce::tools
