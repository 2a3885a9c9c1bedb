#include "tools/bench/suites.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "tools/bench/fields.hpp"
#include "tools/bench/measure.hpp"
#include "tools/bench/sheet.hpp"
#include "tools/bench/stepping.hpp"
#include "tools/network/generate.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

using Names = std::vector<std::string>;

/// What a suite does unless the arguments say otherwise.
struct Defaults {
  Index segments = 0;
  Names methods{"auto"};
  double tol = 1e-4;
  Index threads = 1;
  Index repeats = 3;
};

std::string milliseconds(double seconds) {
  return seconds < 0.1 ? rounded(1e3 * seconds) : text(std::llround(1e3 * seconds));
}

/// The first column of those rows of a listing whose second column is `kind`.
Names listed(const char* topic, const std::string& kind = "") {
  Names names;
  for (const Context::Row& row : Context().list(topic, 2)) {
    if (kind.empty() || row[1] == kind) names.push_back(row[0]);
  }
  return names;
}

class Bench {
 public:
  Bench(const Arguments& arguments, Defaults defaults)
      : arguments_(arguments), defaults_(std::move(defaults)), sheet_(arguments.has("csv")) {}

  Index repeats() const { return count("repeat", 1, defaults_.repeats); }

  Recipe recipe() const {
    Recipe recipe{arguments_.word("network").value_or("lines"),
                  count("segments", 1, defaults_.segments)};
    recipe.periodic = arguments_.axes("periodic").value_or(recipe.periodic);
    return recipe;
  }

  /// Runs `work` for every method, tolerance and instruction set. One that the library refuses gets
  /// a remark in place of its rows.
  void for_each_setting(const std::function<void(const Settings&)>& work) const {
    const bool all_levels = arguments_.word("simd") == "all";
    for (const double tol : arguments_.reals("tol").value_or(std::vector{defaults_.tol})) {
      for (const std::string& method : names("method", defaults_.methods)) {
        for (const std::string& simd : all_levels ? listed("simd") : names("simd", {"auto"})) {
          const Outcome outcome = attempt([&] { work(settings(method, tol, simd)); });
          if (outcome.status == DDF_UNSUPPORTED) {
            Sheet::remark(text(method, " at ", tol, ": ", outcome.message));
          } else if (outcome.status != DDF_OK) {
            throw Error(outcome.status, outcome.message);
          }
        }
      }
    }
  }

  /// A row: `cells`, what was asked and chosen, then `figures`, then the sampled error.
  void report(Sheet::Cells cells, const Settings& settings, Trial& trial, const Timing& timing,
              const Sheet::Cells& figures) {
    cells.emplace_back("method", settings.at("method"));
    cells.emplace_back("tol", settings.at("tol"));
    cells.emplace_back("chosen", timing.result("chosen.method"));
    for (const char* choice : {"order", "depth", "simd"}) {
      cells.emplace_back(choice, timing.result(text("chosen.", choice)));
    }
    cells.insert(cells.end(), figures.begin(), figures.end());
    const auto error = trial.error(count("samples", 0, 32));
    cells.emplace_back("error", error ? rounded(*error) : "-");
    sheet_.add(cells);
  }

 private:
  Index count(const std::string& flag, Index least, Index otherwise) const {
    return arguments_.integer(flag, least, kMaxRows).value_or(otherwise);
  }

  Names names(const std::string& flag, const Names& otherwise) const {
    const auto list = arguments_.word(flag);
    if (!list) return otherwise;
    const std::vector<std::string_view> parts = split(*list, ',');
    return {parts.begin(), parts.end()};
  }

  Settings settings(const std::string& method, double tol, const std::string& simd) const {
    Settings settings = arguments_.assignments("set");
    settings.insert({{"method", method},
                     {"tol", text(tol)},
                     {"simd", simd},
                     {"core_radius", "2"},
                     {"threads", text(count("threads", 0, defaults_.threads))}});
    if (arguments_.has("anisotropic")) settings.emplace("stiffness", "168.4e9,121.4e9,75.4e9");
    if (!settings.contains("stiffness")) settings.insert({{"mu", "65e9"}, {"nu", "0.33"}});
    return settings;
  }

  const Arguments& arguments_;
  Defaults defaults_;
  Sheet sheet_;
};

/// The first step, which makes or loads the tables; then a later one, in all and phase by phase.
Sheet::Cells step_figures(const Timing& first, const Timing& later, const Network& network) {
  const double each = later.seconds / static_cast<double>(network.segment_count());
  Sheet::Cells cells{{"first_ms", milliseconds(first.seconds)},
                     {"step_ms", milliseconds(later.seconds)},
                     {"us/segment", rounded(1e6 * each)}};
  double other = later.seconds;
  for (const char* phase : {"far", "near", "close"}) {
    cells.emplace_back(text(phase, "_ms"), milliseconds(later.phase_seconds(phase)));
    other -= later.phase_seconds(phase);
  }
  cells.emplace_back("other_ms", milliseconds(std::max(other, 0.0)));
  return cells;
}

void time_steps(Bench& bench, bool with_memory) {
  const Network network = generate(bench.recipe());
  bench.for_each_setting([&](const Settings& settings) {
    Trial trial(settings);
    const Timing first = trial.step(network);
    const Timing later = trial.fastest_of(bench.repeats(), network);
    Sheet::Cells figures = step_figures(first, later, network);
    if (with_memory) figures.emplace_back("peak_MB", text(peak_memory_bytes() / 1'000'000));
    bench.report({{"segments", text(network.segment_count())}}, settings, trial, later, figures);
  });
}

void compare_methods(const Arguments& arguments) {
  Names methods = listed("plugins", "method");
  std::erase(methods, "direct");  // Quadratic, so only on request.
  if (std::count(methods.begin(), methods.end(), "auto") == 0) methods.emplace_back("auto");
  Bench bench(arguments, {.segments = 8000, .methods = methods});
  time_steps(bench, /*with_memory=*/false);
}

void run_large(const Arguments& arguments) {
  Bench bench(arguments, {.segments = 4'000'000, .tol = 1e-3, .threads = 0, .repeats = 1});
  time_steps(bench, /*with_memory=*/true);
}

/// Lines in four cells of the same volume, and a cluster in an open domain.
std::vector<std::pair<std::string, Recipe>> box_recipes(Index segments) {
  const double side = default_side({"lines", segments});
  const auto lines = [&](const Basis& shape, Periodicity periodic) {
    return Recipe{"lines", segments, 1, side / std::cbrt(shape.determinant()) * shape, periodic};
  };
  const Basis sheared{{Vec3{1, 0, 0}, Vec3{0.3, 1.1, 0}, Vec3{-0.175, 0.225, 1.3}}};
  return {{"cube", lines(Basis::identity(), {true, true, true})},
          {"1:1:8", lines(brick({1, 1, 8}), {true, true, true})},
          {"slab", lines(brick({4, 4, 1}), {true, true, false})},
          {"triclinic", lines(sheared, {true, true, true})},
          {"cluster", {"cluster", segments, 1, std::nullopt, {false, false, false}}}};
}

void compare_boxes(const Arguments& arguments) {
  Bench bench(arguments, {.segments = 100'000});
  bench.for_each_setting([&](const Settings& settings) {
    double cube_seconds = 0;
    for (const auto& [name, recipe] : box_recipes(bench.recipe().segments)) {
      const Network network = generate(recipe);
      Trial trial(settings);
      const Timing first = trial.step(network);
      const Timing later = trial.fastest_of(bench.repeats(), network);
      if (name == "cube") cube_seconds = later.seconds;
      Sheet::Cells figures = step_figures(first, later, network);
      figures.emplace_back("vs_cube", rounded(later.seconds / cube_seconds));
      bench.report({{"box", name}}, settings, trial, later, figures);
    }
  });
}

/// A film is cut from the middle of a slab twice as thick, so that many lines pierce its faces.
void time_films(const Arguments& arguments) {
  Bench bench(arguments, {.segments = 8000, .tol = 1e-3});
  const Index segments = 2 * bench.recipe().segments;
  const double side = default_side({"lines", segments});
  Network film =
      generate({"lines", segments, 1, side * brick({1.25, 1.25, 0.64}), {true, true, false}});
  film.box->edges[2] = 0.5 * film.box->edges[2];
  film.box->origin += 0.5 * film.box->edges[2];
  bench.for_each_setting([&](Settings settings) {
    settings.emplace("surfaces", "z");
    for (const double core_over_period : {1e-4, 1e-6, 1e-8}) {
      settings["core_radius"] = text(core_over_period * norm(film.box->edges[0]));
      Trial trial(settings);
      const Timing first = trial.step(film);
      const Timing later = trial.fastest_of(bench.repeats(), film);
      bench.report({{"core/period", text(core_over_period)}}, settings, trial, later,
                   {{"first_ms", milliseconds(first.seconds)},
                    {"step_ms", milliseconds(later.seconds)},
                    {"surfaces_ms", milliseconds(later.phase_seconds("surfaces"))}});
    }
  });
}

/// Means over many steps, as tables may be rebuilt on only some of them.
void time_changing_box(const Arguments& arguments) {
  constexpr double kStrainPerStep = 1e-4;
  Bench bench(arguments, {.segments = 8000, .repeats = 20});
  bench.for_each_setting([&](Settings settings) {
    settings.emplace("cache_dir", "none");  // A real run never meets the same box twice.
    Network network = generate(bench.recipe());
    Trial trial(settings);
    const Timing first = trial.step(network);
    Timing last;
    double slowest = 0;
    const auto mean_seconds = [&](double strain) {
      double seconds = 0;
      for (Index step = 0; step < bench.repeats(); ++step) {
        deform(network, strain);
        last = trial.step(network);
        seconds += last.seconds;
        if (strain != 0) slowest = std::max(slowest, last.seconds);
      }
      return seconds / static_cast<double>(bench.repeats());
    };
    const double fixed = mean_seconds(0);
    const double changing = mean_seconds(kStrainPerStep);
    bench.report({{"segments", text(network.segment_count())}}, settings, trial, last,
                 {{"first_ms", milliseconds(first.seconds)},
                  {"fixed_box_ms", milliseconds(fixed)},
                  {"changing_box_ms", milliseconds(changing)},
                  {"slowest_ms", milliseconds(slowest)},
                  {"ratio", rounded(changing / fixed)}});
  });
}

/// A row for each setting, with the figures of a function such as time_stepping.
void time_calls(const Arguments& arguments, const Defaults& defaults,
                decltype(time_stepping)& time) {
  Bench bench(arguments, defaults);
  const Network network = generate(bench.recipe());
  bench.for_each_setting([&](const Settings& settings) {
    Trial trial(settings);
    const Timing first = trial.step(network);
    bench.report({{"segments", text(network.segment_count())}}, settings, trial, first,
                 time(settings, network, bench.repeats()));
  });
}

void time_within_step(const Arguments& arguments) {
  time_calls(arguments, {.segments = 8000, .tol = 1e-3, .repeats = 7}, time_stepping);
}

void compare_fields(const Arguments& arguments) {
  time_calls(arguments, {.segments = 8000, .repeats = 7}, time_fields);
}

}  // namespace

const std::vector<Suite>& suites() {
  static const std::vector<Suite> all{
      {"methods", "every method but direct, phase by phase; 8000 segments", compare_methods},
      {"boxes",
       "a 1:1:8 box, a slab, a triclinic cell and a cluster against a cube; 100000 segments",
       compare_boxes},
      {"strain",
       "the mean of 20 steps in a box strained by 1e-4 each, against a fixed box; 8000 segments",
       time_changing_box},
      {"stepping", "a freeze, an update, trials and groups, against an evaluation; 8000 segments",
       time_within_step},
      {"fields",
       "the energy against the forces, and the gradient against the stress; 8000 segments",
       compare_fields},
      {"films", "a film with free surfaces, at ever smaller core radii; about 8000 segments",
       time_films},
      {"large", "one large run, with the peak memory of the process; 4000000 segments", run_large}};
  return all;
}

}  // namespace ddforce::tools
