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
              record.points > 0 ? counted(record.points, record.command + " point") + ", " : "",
              periodic ? "periodic along " + axes_name(record.box->periodic) : "not periodic", "; ",
              record.format);
}

/// To six digits, which is enough to recognise a value by.
std::string brief(std::span<const double> values) { return comma_list(values, 6); }
std::string brief(Vec3 v) { return brief(std::array{v.x, v.y, v.z}); }

std::vector<double> option_numbers(const Record& record, const std::string& name) {
  return numbers_in({{name, record.value(name)}}, name);
}

/// The options that the kernel in use has declared.
std::string material_line(const Record& record) {
  const std::string kernel = record.value("chosen.kernel");
  std::string line = kernel;
  for (const Record::Entry& option : record.options) {
    const bool is_number = option.type == "real" || option.type == "reals";
    if (option.owner == kernel && is_number)
      line += text(", ", option.name, ' ', brief(option_numbers(record, option.name)));
  }
  const bool lacks_elastic =
      (record.command == "forces" || record.energy) && !record.model.has_elastic_forces;
  return lacks_elastic
             ? line + "; line tension alone, with no elastic forces (elasticinteraction = 0)"
             : line;
}

std::string core_line(const Record& record) {
  std::string line = "radius " + brief(option_numbers(record, "core_radius"));
  if (!record.model.cores) return line + ", energy " + brief(option_numbers(record, "core_energy"));
  for (std::size_t family = 0; family < 3; ++family) {
    line += text(", ", HexagonalCores::kKeys[family], ' ',
                 brief(std::array{record.model.cores->energies[family]}));
  }
  return line;
}

std::string load_line(const Record& record) {
  const std::vector<double> stress = option_numbers(record, "applied_stress");
  return stress == std::vector<double>(6)
             ? "no applied stress"
             : text("applied stress ", brief(stress), " (xx,yy,zz,yz,xz,xy)");
}

std::string box_line(const Record& record) {
  if (!record.box) return "none: an infinite medium";
  const Basis& edges = record.box->edges;
  const std::string faces = record.value("surfaces");
  return text(record.box->is_axis_aligned()
                  ? "sides " + brief(edges.combine({1, 1, 1}))
                  : text("edges ", brief(edges[0]), "; ", brief(edges[1]), "; ", brief(edges[2])),
              " from ", brief(record.box->origin),
              faces == "none" ? "" : ", free surfaces " + faces,
              record.value("fold_segments") == "0" ? ", with segments as written" : "");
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
    results.push_back({row[0], row[1], row[2], ""});
  }
  for (const Context::Row& row : context.list("options", 4)) {
    if (!value(row[0]).empty()) continue;
    // An option that is not set and has no default cannot be read.
    attempt([&] { options.push_back({row[0], row[1], context.get(row[0]), row[3]}); });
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
  console.say("box      " + box_line(record));
  console.say("material " + material_line(record));
  console.say("core     " + core_line(record));
  console.say("load     " + load_line(record));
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
