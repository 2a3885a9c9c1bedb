#include "core/engine/engine.hpp"

#include <numeric>

#include "core/engine/error_estimate.hpp"

namespace ddforce {
namespace {

std::string describe(const Box& box) {
  std::string line = "box =";
  for (const Vec3 v : {box.origin(), box.edges()[0], box.edges()[1], box.edges()[2]}) {
    line += text(" ", v.x, ",", v.y, ",", v.z);
  }
  for (Index axis = 0; axis < 3; ++axis) line += box.is_periodic(axis) ? " periodic" : " open";
  return line + "\n";
}

/// A selector chooses among all the plugins, so the ranks must have the same ones.
std::string describe(Registry& registry) {
  std::string lines;
  for (const auto kind : {Plugin::Kind::kKernel, Plugin::Kind::kMethod}) {
    for (const Plugin* plugin : registry.all(kind))
      lines += text("the plugin ", plugin->name, "\n");
  }
  return lines;
}

}  // namespace

void Engine::forget() {
  frozen_.reset();
  force_solver_.reset();
  stress_solver_.reset();
  material_.reset();
  is_configured_ = false;
  is_evaluated_ = false;
}

void Engine::replan() {
  force_solver_.restart();
  stress_solver_.restart();
  material_.reset();
  is_configured_ = false;
  is_evaluated_ = false;
}

void Engine::set_option(std::string_view name, const std::optional<Value>& value) {
  const Options::Option* known = services_.options.find(name);
  if (known == nullptr || Options::gives_way(*known)) services_.registry.search();
  if (value && (name == "method" || name == "kernel")) {
    const std::string plugin = value->as(DDF_OPTION_STRING, name).string;
    if (plugin != "auto") {
      services_.registry.find(name == "method" ? Plugin::Kind::kMethod : Plugin::Kind::kKernel,
                              plugin);
    }
  }
  if (value && name == "simd") simd_level(value->as(DDF_OPTION_STRING, name).string);
  if (!services_.options.set(name, value)) return;
  const Options::Effect effect = services_.options.effect(name);
  if (effect == Options::Effect::kOnElasticForces) forget();
  if (effect == Options::Effect::kOnResources) {
    replan();
    if (frozen_) services_.configure(false);  // for the calls that are not collective
  }
}

const Plugin& Engine::load_plugin(const std::string& path) {
  const Plugin& plugin = services_.registry.load(path);
  replan();
  return plugin;
}

void Engine::set_communicator(Index fortran_handle) {
  services_.ranks.attach(fortran_handle);
  forget();
}

void Engine::set_box(const Box& box) {
  if (box == box_) return;
  box_ = box;
  frozen_.reset();
  is_evaluated_ = false;
}

void Engine::set_network(const NetworkView& network) {
  network.check(services_.team);
  network_.reserve(network);
  services_.ranks.agree();
  network_.assign(services_.team, network);
  has_network_ = true;
  frozen_.reset();
  is_evaluated_ = false;
}

NetworkView Engine::network() const {
  if (!has_network_) {
    throw Error(DDF_NOT_READY,
                "there is no network: call ddf_set_segments or ddf_set_network first");
  }
  return network_.view();
}

FrozenField& Engine::frozen() const {
  if (!frozen_) throw Error(DDF_NOT_READY, "the network is not frozen: call ddf_freeze first");
  return *frozen_;
}

void Engine::begin_collective() {
  Communicator& ranks = services_.ranks;
  network();
  if (ranks.size() > 1) {
    ranks.require_same(services_.options.shared_settings() + describe(box_) +
                       describe(services_.registry));
  }
  std::array lacks{is_configured_ ? 0.0 : 1.0, frozen_ ? 0.0 : 1.0, is_evaluated_ ? 0.0 : 1.0,
                   force_solver_.is_running() ? 0.0 : 1.0, stress_solver_.is_running() ? 0.0 : 1.0};
  ranks.reduce(lacks, Communicator::Reduction::kMax);
  if (lacks[1] > 0) frozen_.reset();
  if (lacks[2] > 0) is_evaluated_ = false;
  if (lacks[3] > 0) force_solver_.restart();
  if (lacks[4] > 0) stress_solver_.restart();
  if (lacks[0] == 0) return;
  replan();
  services_.configure(true);
  is_configured_ = true;
}

template <class Work>
void Engine::reported(const Work& work) {
  Report& report = services_.report;
  Communicator& ranks = services_.ranks;
  Report last = std::exchange(report, Report());
  const Index bytes = ranks.bytes_sent();
  const Index messages = ranks.messages();
  try {
    report.time_total([&] {
      const auto cancellable = services_.cancellable();
      begin_collective();
      work();
    });
    report.choose("simd", Value::word(simd_levels()[services_.host()->simd]));
    report.choose("threads", Value::integer(services_.team.size()));
    report.choose("ranks", Value::integer(ranks.size()));
    report.count("segments", network().size());
    report.count("table_bytes", services_.tables.resident_bytes());
    report.count("bytes_sent", ranks.bytes_sent() - bytes);
    report.count("messages", ranks.messages() - messages);
    ranks.agree();
  } catch (...) {
    report = std::move(last);
    services_.tables.set_storing(TableCache::Storing::kIfPossible);
    throw;
  }
  services_.tables.set_storing(TableCache::Storing::kIfPossible);
}

void Engine::convert_network() {
  services_.report.time("sort", [&] {
    const double largest =
        services_.ranks.max(largest_component(services_.team, network().burgers));
    units_ = Units(box_, services_.options, largest);
    units_.convert(services_.team, network(), segments_);
  });
}

Request Engine::request(Request::Targets kind, std::span<const Segment> targets) const {
  const Options& options = services_.options;
  return {units_.lattice(),
          units_.corners(),
          segments_,
          kind,
          targets,
          options.word("method"),
          static_cast<Index>(options.number("order")),
          static_cast<int>(options.number("depth"))};
}

Outcome Engine::evaluate_network() {
  is_evaluated_ = false;
  convert_network();
  elastic_.resize(segments_.size());
  Outcome outcome =
      force_solver_.evaluate(request(Request::Targets::kSources, segments_), elastic_);
  material_ = force_solver_.material();
  is_evaluated_ = !frozen_;
  return outcome;
}

void Engine::evaluate_frozen() {
  convert_network();
  std::vector<Index> all(segments_.size());
  std::iota(all.begin(), all.end(), 0);
  elastic_.resize(all.size());
  services_.report.choose("kernel", Value::word(frozen_->material().kernel.plugin().name));
  services_.report.time("close", [&] { frozen_->stress_on(DDF_PART_ALL, all, elastic_); });
}

std::span<const EndForces> Engine::forces() {
  reported([&] {
    if (frozen_) {
      evaluate_frozen();
    } else {
      evaluate_network();
    }
    find_end_forces(services_, material().kernel, units_, DDF_PART_ALL, segments_, elastic_,
                    forces_);
  });
  return forces_;
}

std::span<const Stress> Engine::stress(std::span<const Vec3> points) {
  reported([&] {
    require_finite(services_.team, points, "stress point");
    convert_network();
    other_segments_.resize(points.size());
    other_stress_.resize(points.size());
    stress_.resize(points.size());
    services_.team.for_rows(std::ssize(points), [&](Index i) {
      other_segments_[i] = units_.segment(points[i], points[i], {});
    });
    stress_solver_.evaluate(request(Request::Targets::kPoints, other_segments_), other_stress_);
    const double unit = stress_unit(stress_solver_.material()->kernel, units_);
    const Stress applied = Stress::from(services_.options.require("applied_stress").numbers.data());
    services_.team.for_rows(std::ssize(points), [&](Index i) {
      stress_[i] = unit * other_stress_[i].mean() + applied;
    });
  });
  return stress_;
}

double Engine::estimate_error(Index samples) {
  Report last = services_.report;
  double error = 0;
  reported([&] {
    if (frozen_) {
      evaluate_frozen();
    } else if (!is_evaluated_) {
      evaluate_network();
    }
    error = ddforce::estimate_error(services_, request(Request::Targets::kSources, segments_),
                                    material().budget, elastic_, samples);
  });
  services_.report = std::move(last);
  return error;
}

void Engine::build_tables() {
  reported([&] {
    force_solver_.restart();  // it then asks for each table again, and so has it stored
    services_.tables.set_storing(TableCache::Storing::kOrFail);
    evaluate_network();
  });
}

void Engine::freeze() {
  std::unique_ptr<FrozenField> field;
  reported([&] {
    const Outcome outcome = evaluate_network();
    const double move = services_.options.number("max_move") / units_.length();
    double radius = services_.options.number("near_radius") / units_.length();
    if (radius == 0) {
      const double usual = std::min(outcome.crowded_radius, units_.lattice().shortest_period() / 4);
      radius = std::max({usual, 10 * move, 1.0});
    }
    if (radius > 4 * units_.lattice().shortest_period() + 1) {
      throw Error(DDF_LIMIT_EXCEEDED, "near_radius, ", radius * units_.length(),
                  ", would take in too many periodic images: lower it, or max_move");
    }
    const FrozenField::Limits limits{radius, move > 0 ? move : radius / 10};
    services_.report.time("close", [&] {
      field =
          std::make_unique<FrozenField>(services_, material_, units_, segments_, elastic_, limits);
    });
    services_.report.choose("near_radius", Value::real(limits.near_radius * units_.length()));
    services_.report.choose("max_move", Value::real(limits.max_move * units_.length()));
  });
  frozen_ = std::move(field);
}

void Engine::move(const NetworkView& after) {
  after.check(services_.team);
  frozen().move(network(), after);
  network_.assign(services_.team, after);
  is_evaluated_ = false;
}

std::span<const EndForces> Engine::subset_forces(int parts, std::span<const Index> indices) {
  const FrozenField& field = frozen();
  const auto cancellable = services_.cancellable();
  require_below(indices, network().size(), "indices");
  other_segments_.resize(indices.size());
  other_stress_.resize(indices.size());
  std::ranges::transform(indices, other_segments_.begin(),
                         [&](Index i) { return field.segments()[i]; });
  field.stress_on(parts, indices, other_stress_);
  find_end_forces(services_, field.material().kernel, field.units(), parts, other_segments_,
                  other_stress_, forces_);
  return forces_;
}

std::span<const EndForces> Engine::trial_forces(std::span<const Index> replaced,
                                                const NetworkView& trials) {
  const FrozenField& field = frozen();
  const auto cancellable = services_.cancellable();
  require_below(replaced, network().size(), "replaced");
  trials.check(services_.team);
  field.units().convert(services_.team, trials, other_segments_);
  other_stress_.resize(other_segments_.size());
  field.stress_on_trials(replaced, other_segments_, other_stress_);
  find_end_forces(services_, field.material().kernel, field.units(), DDF_PART_ALL, other_segments_,
                  other_stress_, forces_);
  return forces_;
}

std::span<const EndForces> Engine::pair_forces(std::span<const Vec3> points,
                                               std::span<const Vec3> burgers) {
  const auto cancellable = services_.cancellable();
  if (!frozen_ && !material_) {
    if (!is_configured_) services_.configure(false);
    services_.tables.alone([&] {
      material_ = std::make_shared<Material>(services_,
                                             ErrorBudget::share(services_.options.number("tol")));
    });
  }
  require_finite(services_.team, points, "point");
  require_finite(services_.team, burgers, "Burgers vector");
  const Units units(box_, services_.options, largest_component(services_.team, burgers));
  other_segments_.resize(burgers.size());
  other_stress_.assign(burgers.size(), {});
  material().pairs.for_each(
      std::ssize(burgers) / 2, 512, [&](Index pair, PairEngine::Worker& worker) {
        const auto segment = [&](Index i) {
          return units.segment(points[2 * i], points[2 * i + 1], burgers[i]);
        };
        const Segment& first = other_segments_[2 * pair] = segment(2 * pair);
        const Segment& second = other_segments_[2 * pair + 1] = segment(2 * pair + 1);
        const Vec3 shift = units.lattice().nearest_shift(first.middle() - second.middle());
        worker.integrator.add(first, second, shift, other_stress_[2 * pair]);
        worker.integrator.add(second, first, -shift, other_stress_[2 * pair + 1]);
      });
  find_end_forces(services_, material().kernel, units, 0, other_segments_, other_stress_, forces_);
  return forces_;
}

}  // namespace ddforce
