// Measures the constants of the errors in core/model and plugins/support/models.
//
// They are of two kinds. A rate says how fast an error falls with an order, and is fitted as the
// slope of its logarithm. A level scales an error. Its new value is the one at which the worst of
// several networks and tolerances would use half of `tol`. An old level that is stricter holds a
// reserve for networks that are not generated here; one that is looser has too little.
#include "plugins/support/models/errors.hpp"

#include <functional>
#include <numbers>

#include "core/model/face_errors.hpp"
#include "plugins/support/series/interaction_list.hpp"
#include "tools/refit/fit.hpp"
#include "tools/refit/refit.hpp"

namespace ddforce::tools {
namespace {

/// A network, and the points at which its stress is wanted; without points, its forces are.
class Scene {
 public:
  explicit Scene(Network network, std::vector<Vec3> points = {}, double floor = 0)
      : network_(std::move(network)), points_(std::move(points)), floor_(floor) {}

  double error(bool is_crystal, double tol, const Settings& changes) {
    const Settings exact = changes.contains("surfaces")
                               ? solid(is_crystal, 1e-7, changes)
                               : solid(is_crystal, is_crystal ? 1e-7 : 1e-10);
    Evaluator context(solid(is_crystal, tol, changes), network_);
    if (points_.empty()) {
      auto& forces = forces_[is_crystal ? 1 : 0];
      if (forces.empty()) forces = Evaluator(exact, network_).forces();
      return relative_error(context.forces(), forces, floor_);
    }
    auto& stress = stress_[is_crystal ? 1 : 0];
    if (stress.empty()) stress = Evaluator(exact, network_).stress_at(points_);
    return relative_error(context.stress_at(points_), stress);
  }

 private:
  Network network_;
  std::vector<Vec3> points_;
  double floor_;
  std::array<std::vector<Vec3>, 2> forces_;  // exact, for both materials
  std::array<std::vector<Stress>, 2> stress_;
};

/// Straight edge lines of alternating sign on the edges of 4 x 4 cells. Their forces cancel.
Scene regular_array() {
  constexpr double kSide = 2000;
  constexpr Index kNodes = 16;
  Network network;
  network.box = Box{{}, brick({kSide, kSide, kSide})};
  for (Index line = 0; line < 16; ++line) {
    const Index row = line / 4;
    const Vec3 foot{kSide / 4 * static_cast<double>(line % 4), kSide / 4 * static_cast<double>(row),
                    0};
    for (Index k = 0; k < kNodes; ++k) {
      network.add_node({line, k}, foot + Vec3{0, 0, kSide / kNodes * static_cast<double>(k)});
      network.add_segment({line * kNodes + k, line * kNodes + (k + 1) % kNodes},
                          {(line + row) % 2 == 0 ? 1.0 : -1.0, 0, 0});
    }
  }
  const double floor =
      50 * (kSide / kNodes) / (4 * std::numbers::pi * kSide / 4);  // as `tol` is defined
  return Scene(network, {}, floor);
}

Scene stress_of(const Network& network, double shift_in_boxes) {
  std::vector<Vec3> points = scattered_points(network, 300);
  for (Vec3& point : points) point += shift_in_boxes * network.box->edges[0];
  return Scene(network, points);
}

/// Its loops are cut by both faces.
Network film_of(const char* kind) {
  Network network = generate({kind, 300, 1, std::nullopt, {true, true, false}});
  network.box->origin += 0.2 * network.box->edges[2];
  network.box->edges[2] = 0.6 * network.box->edges[2];
  return network;
}

struct Scenes {
  Scene lines_in_film{film_of("lines")};
  Scene loops_in_film{film_of("loops")};
  Scene among_loops_in_film = stress_of(film_of("loops"), 0);
  Scene lines{generate({"lines", 600})};
  Scene loops{generate({"loops", 600, 1, std::nullopt, kNoAxis})};
  Scene array = regular_array();
  Scene among_lines = stress_of(generate({"lines", 600}), 0);
  Scene among_loops = stress_of(generate({"loops", 300}), 0);
  Scene outside_loops = stress_of(generate({"loops", 600, 1, std::nullopt, kNoAxis}), 1.5);
};

struct Level {
  const char* name;
  double value;
  /// The value that multiplies the error by a factor.
  std::function<double(double value, double factor)> changed;
  Settings settings;
  std::vector<Scene*> scenes;
  std::vector<double> tolerances = {1e-2, 1e-3, 1e-4, 1e-5};
  bool is_crystal = false;
};

double share(double value, double factor) { return value * factor; }
double safeguard(double value, double factor) { return value / factor; }

std::vector<Level> levels(Scenes& all) {
  using namespace errors;
  const auto tree = [](const char* method) { return Settings{{"method", method}, {"depth", "2"}}; };
  const Settings direct{{"method", "direct"}};
  const Settings mesh{{"method", "ewald"}};
  const Settings film{{"surfaces", "z"}};
  const Settings widest_window{{"method", "ewald"}, {"order", "16"}};
  const std::vector on_lines{&all.lines, &all.loops, &all.array};
  const std::vector elsewhere{&all.among_lines, &all.outside_loops};
  const std::vector periodic{&all.lines, &all.among_lines};
  const auto of_window = [](double value, double factor) {
    return value - kWindowGrowth * std::log(factor);
  };
  const auto of_split = [](double value, double factor) { return value - std::log(factor); };
  // Just above the tolerance at which each precision changes.
  const auto single = [](double limit, double part) { return std::vector{1.01 * limit / part}; };
  return {{"kQuadratureShare", kQuadratureShare, share, direct, {&all.loops, &all.lines}},
          {"kShareAtPoints", kShareAtPoints, share, direct, elsewhere},
          {"kFacesOnLines", kFacesOnLines, share, film, {&all.lines_in_film, &all.loops_in_film}},
          {"kFacesElsewhere", kFacesElsewhere, share, film, {&all.among_loops_in_film}},
          {"kMeshOnRegularArrays", kMeshOnRegularArrays, safeguard, mesh, {&all.array}},
          {"kMeshOnSmallLoops", kMeshOnSmallLoops, safeguard, mesh, {&all.among_loops}},
          {"kKernelInSingle", kKernelInSingle, safeguard, direct, on_lines,
           single(kKernelInSingle, kKernelShare)},
          {"kSeriesInSingle", kSeriesInSingle, safeguard, tree("spherical"), on_lines,
           single(kSeriesInSingle, kFarFieldShare)},
          {"kMeshInSingle", kMeshInSingle, safeguard, mesh, periodic,
           single(kMeshInSingle, kFarFieldShare)},
          {"kSplitErrorLog",
           kSplitErrorLog,
           of_split,
           widest_window,
           periodic,
           {1e-2, 1e-4, 1e-6, 1e-8}},
          {"kWindowAtOne", kWindowAtOne, of_window, mesh, periodic, {1e-2, 1e-3, 1e-4, 1e-6, 1e-8}},
          {"kCrystalSeriesShare",
           kCrystalSeriesShare,
           share,
           direct,
           {&all.loops, &all.outside_loops},
           {1e-2, 1e-4},
           true},
          {"kSeriesOnLines", kSeriesOnLines, share, tree("spherical"), on_lines},
          {"kSeriesElsewhere", kSeriesElsewhere, share, tree("spherical"), elsewhere},
          {"kTaylorExcess", kTaylorExcess, safeguard, tree("taylor"), on_lines},
          {"kInterpolationOverProbe",
           kInterpolationOverProbe,
           safeguard,
           tree("lagrange"),
           {&all.lines, &all.array, &all.outside_loops},
           {1e-2, 1e-3, 1e-4}}};
}

/// With the plan's own pairing of width and tolerance, as the filter narrows with the tolerance.
double window_growth(Scene& scene, bool is_crystal) {
  std::vector<std::pair<double, double>> points;
  for (const double tol : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
    // Between two widths, the one that just meets `tol`.
    double before = 1;
    for (Index width = 2; width <= 16; ++width) {
      const double error =
          scene.error(is_crystal, tol, {{"method", "ewald"}, {"order", text(width)}});
      if (error <= tol) {
        points.emplace_back(-std::log(tol), static_cast<double>(width) -
                                                std::log(tol / error) / std::log(before / error));
        break;
      }
      before = error;
    }
  }
  return slope_of(points);
}

double split_decay(Scene& scene) {
  std::vector<std::pair<double, double>> points;
  for (const double tol : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8}) {
    points.emplace_back(
        errors::isotropic_bandwidth(errors::share_out(errors::kShareAtPoints * tol).kernel),
        -std::log(scene.error(false, tol, {{"method", "ewald"}, {"order", "16"}})));
  }
  return slope_of(points);
}

double series_ratio(Scene& scene) {
  const series::InteractionList cube(Basis::identity(), 1.15);
  std::vector<std::pair<double, double>> points;
  for (const Index order : {2, 4, 6, 8, 10, 12}) {
    const double measured =
        scene.error(false, 1e-8, {{"method", "spherical"}, {"depth", "2"}, {"order", text(order)}});
    points.emplace_back(
        order, std::log(measured / cube.error([order](const auto& /*source*/) { return order; })));
  }
  return errors::kSeriesRatio * std::exp(slope_of(points));
}

}  // namespace

bool refit_errors(const std::vector<std::string>& constants) {
  Scenes scenes;
  std::size_t found = 0;
  const auto is_wanted = [&](const char* name) {
    found += std::ranges::count(constants, name);
    return constants.empty() || std::ranges::count(constants, name) > 0;
  };
  print_row({"error model", "old", "new", "worst error / tol"});
  const auto rate = [&](const char* name, double value, const auto& measure) {
    if (is_wanted(name)) print_row({name, rounded(value), rounded(measure())});
  };
  rate("kSplitDecay", errors::kSplitDecay, [&] { return split_decay(scenes.among_lines); });
  rate("kWindowGrowth", errors::kWindowGrowth,
       [&] { return window_growth(scenes.among_lines, false); });
  rate("kWindowGrowthInCrystal", errors::kWindowGrowthInCrystal,
       [&] { return window_growth(scenes.among_lines, true); });
  rate("kSeriesRatio", errors::kSeriesRatio, [&] { return series_ratio(scenes.lines); });

  bool all_hold = true;
  for (const Level& level : levels(scenes)) {
    if (!is_wanted(level.name)) continue;
    double worst = 0;
    for (Scene* scene : level.scenes) {
      for (const double tol : level.tolerances)
        worst = std::max(worst, scene->error(level.is_crystal, tol, level.settings) / tol);
    }
    print_row({level.name, rounded(level.value), rounded(level.changed(level.value, 0.5 / worst)),
               rounded(worst)});
    all_hold = all_hold && worst <= 1;
  }
  if (found < constants.size())
    throw Error(DDF_UNKNOWN_NAME,
                "expected names of constants that this command prints when given none");
  return all_hold;
}

}  // namespace ddforce::tools
