// The record of a run as JSON.

#include <nlohmann/json.hpp>

#include "tools/command/record.hpp"

namespace ddforce::tools {
namespace {

using Report = nlohmann::ordered_json;

Report typed(const Record::Entry& entry) {
  const auto number = [](std::string_view word) {
    const auto value = to_real(trimmed(word));
    return value ? Report(*value) : Report();
  };
  if (entry.type == "string") return entry.value;
  if (entry.type == "int" && to_integer(entry.value)) return *to_integer(entry.value);
  if (entry.type != "reals" || entry.value.empty()) return number(entry.value);
  Report list = Report::array();
  for (const std::string_view word : split(entry.value, ',')) list.push_back(number(word));
  return list;
}

Report box_report(const Box& box) {
  const auto triple = [](Vec3 v) { return Report::array({v.x, v.y, v.z}); };
  return {{"origin", triple(box.origin)},
          {"edges", {triple(box.edges[0]), triple(box.edges[1]), triple(box.edges[2])}},
          {"periodic", axes_name(box.periodic)}};
}

}  // namespace

std::string json_report(const Record& record) {
  Report report{{"version", ddf_version()},
                {"command", record.command},
                {"input",
                 {{"network", record.network},
                  {"format", record.format},
                  {"nodes", record.nodes},
                  {"segments", record.segments},
                  {"points", record.points}}},
                {"box", record.box ? box_report(*record.box) : Report()}};
  for (const Record::Entry& entry : record.options) report["options"][entry.name] = typed(entry);
  for (const Record::Entry& entry : record.results) {
    const std::size_t dot = entry.name.find('.');
    report[entry.name.substr(0, dot)][entry.name.substr(dot + 1)] = typed(entry);
  }
  report["run"] = {{"ranks", record.ranks},
                   {"repeats", record.repeats},
                   {"reading_seconds", record.reading_seconds},
                   {"evaluating_seconds", record.evaluating_seconds},
                   {"writing_seconds", record.writing_seconds},
                   {"peak_memory_bytes", peak_memory_bytes()}};
  if (record.estimated_error) report["estimated_error"] = *record.estimated_error;
  if (const auto& energy = record.energy) {
    report["energy"] = {
        {"elastic", energy->elastic}, {"core", energy->core}, {"total", energy->total()}};
  }
  // File names need not be UTF-8.
  return report.dump(2, ' ', false, Report::error_handler_t::replace) + "\n";
}

}  // namespace ddforce::tools
