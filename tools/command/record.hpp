// What a run was given, what it chose and how long it took: as a summary, and as a JSON report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/client/context.hpp"
#include "tools/command/console.hpp"
#include "tools/formats/control_options.hpp"
#include "tools/formats/writers.hpp"

namespace ddforce::tools {

struct Record {
  /// An option or a result of the library.
  struct Entry {
    std::string name;
    std::string type;
    std::string value;
    std::string owner;  ///< Of an option: "core", or a plugin.
  };

  std::string command;
  std::string network;
  std::string format;
  Index nodes = 0;
  Index segments = 0;
  Index points = 0;
  std::optional<Box> box;
  ForceModel model;
  int ranks = 1;
  Index repeats = 1;

  std::vector<Entry> options;
  std::vector<Entry> results;  ///< Of the last evaluation, on the root.
  std::optional<double> estimated_error;
  std::optional<Energy> energy;

  double reading_seconds = 0;
  double evaluating_seconds = 0;  ///< All repeats, with their hand-over.
  double writing_seconds = 0;

  void take_from(Context& context);
  /// The text of an option or a result, or nothing.
  std::string value(const std::string& name) const;
  /// One line, for the head of an output file.
  std::string title() const;
};

void show_summary(Console& console, const Record& record);
std::string json_report(const Record& record);

}  // namespace ddforce::tools
