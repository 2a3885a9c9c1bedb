#include "tools/command/record.hpp"

namespace ddforce::tools {
namespace {

std::string duration(double seconds) {
  if (seconds >= 99.5) return text(std::llround(seconds), " s");
  return seconds < 0.9995 ? rounded(1e3 * seconds) + " ms" : rounded(seconds) + " s";
}

std::string counted(Index count, std::string_view thing) {
  return text(count, ' ', thing, count == 1 ? "" : "s");
}

std::string network_line(const Record& record) {
  const bool periodic = record.box && record.box->any_periodic();
  return text(counted(record.nodes, "node"), ", ", counted(record.segments, "segment"), ", ",
              record.points > 0 ? counted(record.points, "stress point") + ", " : "",
              periodic ? "periodic along " + axes_name(record.box->periodic) : "not periodic");
}

std::string choice_line(const Record& record) {
  std::string line;
  for (const char* choice : {"method", "kernel", "order", "depth", "simd", "threads"}) {
    const std::string value = record.value(text("chosen.", choice));
    if (!value.empty()) line += text(line.empty() ? "" : ", ", choice, ' ', value);
  }
  return record.ranks > 1 ? text(line, ", ranks ", record.ranks) : line;
}

/// The total, and the phases that take a hundredth of it or more.
std::string phase_line(const Record& record) {
  const double total = to_real(record.value("time.total")).value_or(0);
  std::string phases;
  for (const Record::Entry& entry : record.results) {
    const double seconds = to_real(entry.value).value_or(0);
    if (!entry.name.starts_with("time.") || entry.name == "time.total") continue;
    if (seconds <= 0.01 * total) continue;
    phases += text(phases.empty() ? ": " : ", ", entry.name.substr(5), ' ', duration(seconds));
  }
  return duration(total) + phases;
}

}  // namespace

void Record::take_from(Context& context) {
  for (const Context::Row& row : context.list("results", 3)) {
    results.push_back({row[0], row[1], row[2]});
  }
  for (const Context::Row& row : context.list("options", 2)) {
    if (!value(row[0]).empty()) continue;
    // An option that is not set and has no default cannot be read.
    attempt([&] { options.push_back({row[0], row[1], context.get(row[0])}); });
  }
}

std::string Record::value(const std::string& name) const {
  for (const auto* entries : {&options, &results}) {
    for (const Entry& entry : *entries) {
      if (entry.name == name) return entry.value;
    }
  }
  return {};
}

std::string Record::title() const {
  return text("ddforce ", ddf_version(), ' ', command, ": method ", value("chosen.method"),
              ", kernel ", value("chosen.kernel"), ", tol ", value("tol"));
}

void show_summary(Console& console, const Record& record) {
  for (const Record::Entry& entry : record.results) console.detail(entry.name + " " + entry.value);
  console.say("network  " + network_line(record));
  console.say("chosen   " + choice_line(record));
  console.say("time     " + phase_line(record));
  if (record.repeats > 1) {
    console.say(text("repeats  ", record.repeats, " in ", duration(record.evaluating_seconds),
                     "; the line above is the last"));
  }
  console.say(text("files    read in ", duration(record.reading_seconds), ", written in ",
                   duration(record.writing_seconds)));
  if (!record.estimated_error) return;
  const double tol = to_real(record.value("tol")).value_or(0);
  console.say(text("error    ", rounded(*record.estimated_error),
                   " estimated from a sample of nodes; tol ", rounded(tol)));
  if (*record.estimated_error > tol) {
    console.warn(text("the estimated error ", rounded(*record.estimated_error), " is above tol ",
                      rounded(tol)));
  }
}

}  // namespace ddforce::tools
