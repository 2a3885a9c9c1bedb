// Measures the costs of core/model/costs.hpp and plugins/support/models/costs.hpp.
//
// After an evaluation the library reports, for each kind of work, the cost that was planned and the
// time that it took. Each such time becomes one equation for the coefficients of the models behind
// it.
#include "plugins/support/models/costs.hpp"

#include <utility>

#include "plugins/support/models/errors.hpp"
#include "plugins/support/series/expansion.hpp"
#include "tools/client/process.hpp"
#include "tools/refit/fit.hpp"
#include "tools/refit/refit.hpp"

namespace ddforce::tools {
namespace {

/// The amount of work at which a model has the planned value. Some amounts only the plugin can
/// count.
double amount_in(double planned, const auto& model) {
  return (planned - model(0.0)) / (model(1.0) - model(0.0));
}

Network lines(Index segments, Periodicity periodic = kAllAxes) {
  return generate({periodic == kNoAxis ? "loops" : "lines", segments, 1, std::nullopt, periodic});
}

const Settings kCold{{"cache_dir", "none"}};

double length_over_spacing(const Network& network, double pieces) {
  double length = 0;
  for (Index i = 0; i < network.segment_count(); ++i) length += norm(line_of(network, i));
  return length / pieces / std::sqrt(network.box->edges.determinant() / length);
}

/// What follows from the quadrature, whatever the method.
void add_pieces(CostFit& fit, const Timed& run, const Network& network, double tol, bool on_mesh) {
  const double pieces = run["count.pieces"];
  fit.add(run["count.close_pairs"],
          {{pieces, costs::close_neighbours(run["chosen.close_reach"],
                                            length_over_spacing(network, pieces))}});
  const double digits = -std::log10(errors::share_out(tol).quadrature);
  const double pair_cost = run.measured("pair");
  if (!on_mesh) {
    fit.add(1e9 * (run["time.far"] + run["time.near"]),
            {{run["count.points"], costs::point_of_piece(false, digits, pair_cost)}});
    return;
  }
  const costs::Linear point =
      costs::ewald_point(run.whole("chosen.order"), run.whole("chosen.real_bytes"));
  fit.add(point, {{1, costs::point_of_piece(true, digits, pair_cost)}});
}

/// Both kernels, with a direct sum and with a mesh.
void add_kernel(CostFit& fit, bool is_crystal, double tol) {
  const Timed direct(solid(is_crystal, tol, {{"method", "direct"}}),
                     lines(is_crystal ? 250 : 1200, kNoAxis));
  const Index bytes = errors::share_out(tol).kernel >= errors::kKernelInSingle ? 4 : 8;
  const auto crystal_pair = [bytes](double polynomials) {
    return costs::crystal_pair(bytes, polynomials);
  };
  const double pair = direct.measured("pair");
  fit.add(pair, {{1, is_crystal ? crystal_pair(amount_in(direct.planned("pair"), crystal_pair))
                                : costs::isotropic_pair(bytes)}});
  const costs::Linear close = is_crystal
                                  ? costs::crystal_close_pair(pair, errors::share_out(tol).kernel)
                                  : costs::isotropic_closed_form();
  fit.add(2 * direct.measured("close_pair"), {{1, close}});

  for (const Index segments : {1500, is_crystal ? 3000 : 12000}) {
    const Network network = lines(segments);
    const Timed mesh(solid(is_crystal, tol, {{"method", "ewald"}}), network);
    // What is left of the planned cost of two points is that of the kernel's sum over them.
    const double points = square(mesh["chosen.gauss_points"]);
    const costs::Linear each_pair = is_crystal
                                        ? costs::crystal_segment_pair(bytes)
                                        : costs::isotropic_segment_pair(direct.planned("pair"));
    const auto shared = is_crystal ? costs::crystal_shared_points : costs::isotropic_shared_points;
    const double each_two = 2 * mesh.planned("pair") - (costs::found_pair() + each_pair) / points;
    const double pairs = mesh["count.point_pairs"] / 2;
    fit.add(1e9 * mesh["time.near"], {{pairs / points, costs::found_pair()},
                                      {pairs / points, each_pair},
                                      {pairs, shared(amount_in(each_two, shared))},
                                      {mesh["count.close_pairs"] / 2, close}});

    const std::vector<double>& grid = mesh.list("chosen.grid");
    const double nodes =
        grid[0] * grid[1] * grid[2] * costs::ewald_large_grid(grid[0] * grid[1] * grid[2]);
    const Index real_bytes = mesh.whole("chosen.real_bytes");
    fit.add(mesh.measured("mesh"),
            {{mesh["count.points"], costs::ewald_point(mesh.whole("chosen.order"), real_bytes)},
             {1, costs::ewald_grid(real_bytes, nodes, nodes, 0, 0)},
             {costs::ewald_grid(0, 0, nodes, 0, 1),
              is_crystal ? costs::crystal_mode(bytes) : costs::isotropic_mode(pair)}});
    add_pieces(fit, mesh, network, tol, true);
  }
}

/// Each is a cold run, less one that builds all the same tables but that one.
void add_setups(CostFit& fit, bool is_crystal, double tol) {
  const auto cold = [&](const char* method, Periodicity periodic) {
    return Timed(solid(is_crystal, tol, with(kCold, {{"method", method}})), lines(60, periodic), 1);
  };
  const Timed open = cold("direct", kNoAxis);
  const Timed periodic = cold(is_crystal ? "ewald" : "direct", kAllAxes);
  const costs::Linear model =
      is_crystal ? costs::crystal_table(1, tol, 1) : costs::image_table(3, tol / 8, 2, 1);
  fit.add(periodic.setup() - open.setup(),
          {{1e9 * periodic["chosen.predicted_setup"] / model, model}});
}

/// One run at a depth at which the method has much to do.
Timed tree_run(CostFit& fit, const std::string& method, double tol) {
  const Network network = lines(6000);
  Timed run(solid(false, tol, {{"method", method}, {"depth", "3"}}), network);
  fit.add(1e9 * run["time.images"], {{1, costs::distant_images(2 * run["count.points"])}});
  if (method == "spherical") add_pieces(fit, run, network, tol, false);
  return run;
}

void add_series(CostFit& fit, const std::string& method, double tol) {
  const Timed run = tree_run(fit, method, tol);
  const Index bytes = run.whole("chosen.real_bytes");
  const auto degree = static_cast<double>(series::local_degree(run.whole("chosen.order")));
  fit.add(run.measured("point"), {{1, costs::series_point(bytes, degree)}});
  fit.add(run.measured("cell"),
          {{1, costs::series_cell(bytes, degree, method == "taylor" ? costs::kTaylorShifts : 1)}});
  const auto single = method == "taylor" ? costs::taylor_translation : costs::spherical_translation;
  const double planned = run.planned("translation");
  fit.add(run.measured("translation"),
          {{1, bytes == 4 ? single(amount_in(planned, single))
                          : costs::series_in_double(amount_in(planned, costs::series_in_double))}});
}

void add_interpolation(CostFit& fit, const std::string& method, double tol) {
  constexpr double kInputs = 8;
  const Timed run = tree_run(fit, method, tol);
  const Index bytes = run.whole("chosen.real_bytes");
  const Index order = run.whole("chosen.order");
  fit.add(run.measured("point"), {{1, costs::interpolation_point(order, bytes)}});
  fit.add(run.measured("cell"), {{1, costs::interpolation_cell(order, bytes)}});
  // A cell's transforms are part of the pass that translates.
  const double cells = run["count.expansions"] / run["count.translations"];
  const double planned = run.planned("translation");
  if (method == "lagrange") {
    const double size = amount_in(
        planned, [&](double spectrum) { return costs::lagrange_translation(kInputs, spectrum); });
    fit.add(run.measured("translation"), {{1, costs::lagrange_translation(kInputs, size)},
                                          {cells, costs::lagrange_transform(size)}});
  } else {
    const double size = amount_in(planned, costs::chebyshev_translation);
    fit.add(run.measured("translation"), {{1, costs::chebyshev_translation(size)},
                                          {cells, costs::chebyshev_transform(size, order)}});
  }
}

/// In a crystal, sampling the series is most of the work for Lagrange's table.
void add_tables(CostFit& fit, const std::string& method, bool is_crystal, double tol) {
  const Network network = lines(300, kNoAxis);
  const Timed plain(solid(is_crystal, tol, with(kCold, {{"method", "direct"}})), network, 1);
  const Timed run(solid(is_crystal, tol, with(kCold, {{"method", method}, {"depth", "2"}})),
                  network, 1);
  const double planned = 1e9 * run["chosen.predicted_setup"];
  const double measured = run.setup() - plain.setup();
  if (method == "chebyshev")
    return fit.add(measured,
                   {{1, costs::chebyshev_table(amount_in(planned, costs::chebyshev_table))}});
  if (!is_crystal) {
    const costs::Linear sample =
        costs::lagrange_table(1, costs::kPairsInTensor * plain.planned("pair"), 10);
    return fit.add(measured, {{planned / sample, sample}});
  }
  const double terms = 1 + std::stod(run.log().substr(run.log().find("anisotropic: qmax ") + 18));
  const costs::Linear series = costs::crystal_series(2 * terms * (terms + 1));
  const double samples = planned / costs::lagrange_table(1, series, 18);
  fit.add(measured, {{samples, series}, {samples, costs::lagrange_table(1, 0, 18)}});
}

void add_method(CostFit& fit, const std::string& method) {
  if (method == "ewald") {
    for (const double tol : {1e-2, 1e-3, 1e-4, 1e-5, 1e-7}) add_kernel(fit, false, tol);
    for (const double tol : {1e-2, 1e-4, 1e-5}) add_kernel(fit, true, tol);
    for (const double tol : {1e-2, 1e-4}) {
      for (const bool is_crystal : {false, true}) add_setups(fit, is_crystal, tol);
    }
  } else if (method == "taylor" || method == "spherical") {
    for (const double tol : {1e-1, 1e-2, 1e-3, 1e-4, 2e-6}) add_series(fit, method, tol);
  } else if (method == "lagrange" || method == "chebyshev") {
    for (const double tol : {1e-1, 1e-2, 1e-3, 1e-4}) add_interpolation(fit, method, tol);
    for (const double tol : {1e-2, 1e-3}) add_tables(fit, method, false, tol);
    if (method == "lagrange") add_tables(fit, method, true, 1e-2);
  } else {
    throw Error(DDF_UNKNOWN_NAME, "expected ewald, taylor, spherical, lagrange or chebyshev, got ",
                shown(method));
  }
}

}  // namespace

void refit_costs(const std::vector<std::string>& methods) {
  const std::vector<std::string> all{"ewald", "taylor", "spherical", "lagrange", "chebyshev"};
  CostFit fit;
  for (const std::string& method : methods.empty() ? all : methods) add_method(fit, method);
  const double before = fit.typical_miss();
  print_row({"cost model", "old", "new"});
  for (const auto& [name, coefficient] : fit.solve()) {
    print_row({text(name.first, "[", name.second, "]"), rounded(coefficient.old_value),
               rounded(coefficient.old_value * coefficient.factor)});
  }
  print_row({"typical relative miss", rounded(before), rounded(fit.typical_miss())});
}

void measure_plugin(const std::string& plugin, const Settings& settings) {
  const bool is_path = plugin.find('/') != std::string::npos || plugin.ends_with(".so");
  Context finder;
  if (settings.contains("plugin_path")) finder.set("plugin_path", settings.at("plugin_path"));
  const char* name = plugin.c_str();
  if (is_path) finder.call(ddf_load_plugin, plugin.c_str(), &name);
  finder.set("method", name);

  print_row({"nanoseconds for each", "order", "planned", "measured"});
  Index last_order = -1;
  for (const double tol : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
    const Settings usual = with(solid(settings.contains("stiffness"), tol, {{"depth", "2"}}),
                                with(settings, {{"method", name}}));
    std::optional<Timed> run;
    const Outcome outcome =
        attempt([&] { run.emplace(usual, lines(1000), 2, is_path ? plugin : ""); });
    if (outcome.status == DDF_UNSUPPORTED && last_order >= 0)
      return;  // its tightest tolerance is past
    if (!run) throw Error(outcome.status, outcome.message);
    if (std::exchange(last_order, run->whole("chosen.order")) == run->whole("chosen.order"))
      continue;
    for (const char* work : {"translation", "cell", "point", "mesh", "pair"}) {
      if (run->measured(work) > 0)
        print_row(
            {work, text(last_order), rounded(run->planned(work)), rounded(run->measured(work))});
    }
    if (settings.contains("tol")) return;
  }
}

}  // namespace ddforce::tools
