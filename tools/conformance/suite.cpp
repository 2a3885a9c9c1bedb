#include "tools/conformance/suite.hpp"

#include <dlfcn.h>

#include "ddforce_plugin.h"

namespace ddforce::tools {
namespace {

std::string path_of(Context& context, const std::string& name_or_path) {
  if (name_or_path.find('/') != std::string::npos) return name_or_path;
  if (name_or_path.ends_with(".so")) return "./" + name_or_path;
  std::string known;
  for (const Context::Row& row : context.list("plugins", 3)) {
    if (row[0] == name_or_path) return row[2];
    known += text(known.empty() ? "" : ", ", row[0]);
  }
  throw Error(DDF_UNKNOWN_NAME, "expected a path or one of the plugins ", known, ", got ",
              shown(name_or_path));
}

void print_row(const char* verdict, std::string name, const std::string& detail) {
  name.resize(std::max<std::size_t>(name.size(), 44), ' ');
  print(text(verdict, "  ", name, " ", detail, "\n"));
}

}  // namespace

Subject find_subject(const std::string& name_or_path, const Settings& settings) {
  Context context;
  if (settings.contains("plugin_path")) context.set("plugin_path", settings.at("plugin_path"));
  const std::string path = path_of(context, name_or_path);
  context.call(ddf_load_plugin, path.c_str(), nullptr);

  // The library has checked the plugin's tables. Which checks apply is read from them.
  const std::shared_ptr<void> library(dlopen(path.c_str(), RTLD_NOW), dlclose);
  const ddf_plugin& plugin =
      *reinterpret_cast<decltype(&ddf_plugin_entry)>(dlsym(library.get(), "ddf_plugin_entry"))();
  Subject subject{plugin.name, path, plugin.kernel != nullptr};
  if (subject.is_kernel) {
    subject.has_core_force = plugin.kernel->core_force != nullptr;
    subject.has_split = plugin.kernel->create_split != nullptr;
    subject.has_plane_waves = plugin.kernel->size > Index{offsetof(ddf_kernel, plane_waves)} &&
                              plugin.kernel->plane_waves != nullptr;
  } else {
    subject.family = plugin.method->family;
    if (subject.family == DDF_FAMILY_MESH) {
      const bool says = plugin.method->size > Index{offsetof(ddf_method, open_axes)};
      subject.open_axes = says ? plugin.method->open_axes : 0;
    }
    subject.needs_isotropy = (plugin.method->needs & DDF_NEEDS_ISOTROPY) != 0;
  }
  return subject;
}

Suite::Suite(Subject subject, Settings settings, std::vector<double> tolerances)
    : subject_(std::move(subject)),
      settings_(std::move(settings)),
      tolerances_(std::move(tolerances)) {
  Settings usual{{"core_radius", "2"}, {"threads", "1"}, {"mu", "5e10"}, {"nu", "0.3"}};
  usual["kernel"] = subject_.is_kernel ? subject_.name : "isotropic";
  usual["method"] = subject_.is_kernel ? "direct" : subject_.name;
  settings_ = with(usual, settings_);
}

Evaluator Suite::evaluator(const Network& network, double tolerance,
                           const Settings& changes) const {
  Evaluator made(Settings{});
  made.call(ddf_load_plugin, subject_.path.c_str(), nullptr);
  made.set_all(with(settings_, with(changes, {{"tol", text(tolerance)}})));
  made.load(network);
  return made;
}

Reference Suite::reference(const Network& network, double tolerance,
                           const Settings& changes) const {
  Evaluator direct =
      evaluator(network, tolerance / 30, with({{"method", "direct"}, {"order", "0"}}, changes));
  const std::vector<Vec3> points = scattered_points(network, 100);
  return {network, points, direct.forces(), direct.stress_at(points)};
}

void Suite::record(const std::string& name, double bound, const Outcome& outcome, double error) {
  const bool passed = outcome.status == DDF_OK && error <= bound;
  ++(passed ? passed_ : failed_);
  std::string detail = outcome.message;
  if (outcome.status == DDF_OK) detail = text("error ", rounded(error), ", bound ", rounded(bound));
  if (outcome.status == DDF_UNSUPPORTED) {
    detail = "refused, though the plugin claims to do this: " + detail;
    ++refused_;
  }
  print_row(passed ? "pass" : "FAIL", name, detail);
}

void Suite::check(const std::string& name, double bound, const std::function<double()>& measure) {
  double error = 0;
  const Outcome outcome = attempt([&] { error = measure(); });
  record(name, bound, outcome, error);
}

bool Suite::check_if_served(const std::string& name, double bound,
                            const std::function<double()>& measure) {
  double error = 0;
  const Outcome outcome = attempt([&] { error = measure(); });
  if (outcome.status == DDF_UNSUPPORTED) {
    skip(name, outcome.message);
    return false;
  }
  record(name, bound, outcome, error);
  return true;
}

void Suite::check_at_some_tolerance(const std::string& name, double tolerance,
                                    const std::function<double(double)>& measure) {
  constexpr double kLoosest = 0.1;
  const auto measured = [&] { return measure(tolerance); };
  while (tolerance < 0.99 * kLoosest) {
    if (check_if_served(at_tolerance(name, tolerance), tolerance, measured)) return;
    tolerance = std::min(10 * tolerance, kLoosest);
  }
  check(at_tolerance(name, tolerance), tolerance, measured);
}

void Suite::skip(const std::string& name, const std::string& reason) {
  skipped_.push_back(name);
  print_row("skip", name, reason);
}

bool Suite::conclude() const {
  if (!skipped_.empty()) print("Not checked:\n");
  for (const std::string& name : skipped_) print(text("  ", name, "\n"));
  if (refused_ > 0) {
    print(text("The plugin refused ", refused_,
               " checks that it must pass. If it cannot reach tol ", rounded(usual_tolerance()),
               ", begin --tol with a tolerance that it can.\n"));
  }
  print(text(subject_.name, ": ", passed_, " passed, ", failed_, " failed, ", skipped_.size(),
             " skipped\n"));
  return failed_ == 0;
}

void check_execution(Suite& suite, const Reference& reference, const Settings& changes) {
  const auto evaluator = [&](const Settings& more) {
    return suite.evaluator(reference.network, suite.usual_tolerance(), with(changes, more));
  };
  for (const Context::Row& level : Context().list("simd", 1)) {
    const std::string name = "simd " + level[0];
    suite.check_at_some_tolerance(name, suite.usual_tolerance(), [&](double tolerance) {
      Evaluator chosen =
          suite.evaluator(reference.network, tolerance, with(changes, {{"simd", level[0]}}));
      return std::max(relative_error(chosen.forces(), reference.forces),
                      relative_error(chosen.stress_at(reference.points), reference.stress));
    });
  }
  // Threads may change the order of a sum, in single precision at worst.
  suite.check("three threads against one", suite.usual_tolerance() / 100, [&] {
    return relative_error(evaluator({{"threads", "3"}}).forces(),
                          evaluator({{"threads", "1"}}).forces());
  });
  suite.check("the same forces in a new context", 0,
              [&] { return relative_error(evaluator({}).forces(), evaluator({}).forces()); });
  suite.check("right again after another network", suite.usual_tolerance(), [&] {
    Evaluator reused = evaluator({});
    reused.forces();
    Network other = cut_segments(reference.network, 0.4);
    for (Vec3& position : other.positions) position = 0.5 * position;
    other.box->edges = 0.5 * other.box->edges;
    reused.load(other);
    reused.forces();
    reused.load(reference.network);
    return relative_error(reused.forces(), reference.forces);
  });
}

}  // namespace ddforce::tools
