#include "core/engine/engine.hpp"

#include "core/engine/error_estimate.hpp"

namespace ddforce {
namespace {

/// A point takes some 500 bytes while it is evaluated, so a large grid goes in rounds.
constexpr Index kFewestPointsInRound = Index{1} << 19;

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

void Engine::forget_rows() {
  groups_.clear();
  core_energies_.clear();
}

void Engine::forget() {
  frozen_.reset();
  groups_.clear();
  on_segments_.reset();
  at_points_.clear();
  for_energy_.reset();
  kernel_.reset();
  live_octaves_.reset();
  is_configured_ = false;
  is_evaluated_ = false;
}

void Engine::replan() {
  on_segments_.restart();
  for (auto& [field, evaluator] : at_points_) evaluator.restart();
  for_energy_.restart();
  kernel_.reset();
  live_octaves_.reset();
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
  groups_.clear();
  is_evaluated_ = false;
}

void Engine::set_network(const NetworkView& network) {
  network.check(services_.team);
  network_.reserve(network);
  services_.ranks.agree();
  network_.assign(services_.team, network);
  has_network_ = true;
  frozen_.reset();
  forget_rows();
  is_evaluated_ = false;
}

void Engine::set_core_energies(std::span<const double> energies) {
  check_core_energies(energies);
  core_energies_ = std::vector(energies.begin(), energies.end());
}

std::vector<double> Engine::core_energies_of(std::span<const Index> segments) const {
  if (core_energies_.empty()) return {};
  std::vector<double> energies(segments.size());
  std::ranges::transform(segments, energies.begin(), [this](Index i) { return core_energies_[i]; });
  return energies;
}

NetworkView Engine::network() const {
  if (!has_network_) {
    throw Error(DDF_NOT_READY,
                "there is no network: call ddf_set_segments or ddf_set_network first");
  }
  return network_.view();
}

void Engine::begin_collective(const std::string& task) {
  Communicator& ranks = services_.ranks;
  network();
  if (ranks.size() > 1) {
    ranks.require_same(text("the task ", task, "\n") + services_.options.shared_settings() +
                       describe(box_) + describe(services_.registry));
  }
  std::array lacks{is_configured_ ? 0.0 : 1.0, frozen_ ? 0.0 : 1.0, is_evaluated_ ? 0.0 : 1.0};
  ranks.reduce(lacks, Communicator::Reduction::kMax);
  if (lacks[1] > 0) frozen_.reset();
  if (lacks[2] > 0) is_evaluated_ = false;
  if (lacks[0] == 0) return;
  replan();
  services_.configure(true);
  is_configured_ = true;
}

void Engine::reported(const std::string& task, const std::function<void()>& work) {
  Report& report = services_.report;
  Communicator& ranks = services_.ranks;
  Report last = std::exchange(report, Report());
  const Index bytes = ranks.bytes_sent();
  const Index messages = ranks.messages();
  try {
    report.time_total([&] {
      const auto cancellable = services_.cancellable(true);
      begin_collective(task);
      work();
      ranks.agree();  // a rank that is done early can still cancel while it waits here
    });
    report.choose("simd", Value::word(simd_levels()[services_.host()->simd]));
    report.choose("threads", Value::integer(services_.team.size()));
    report.choose("ranks", Value::integer(ranks.size()));
    report.count("segments", std::ssize(segments_));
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

void Engine::convert(const NetworkView& network) {
  services_.report.time("sort", [&] {
    const double largest = services_.ranks.max(largest_component(services_.team, network.burgers));
    units_ = Units(box_, services_.options, largest);
    units_.convert(services_.team, network, segments_);
  });
}

Request Engine::request(const ddf_field& field, Request::Targets kind,
                        std::span<const Segment> targets) const {
  const Options& options = services_.options;
  return {.field = field,
          .lattice = units_.lattice(),
          .body = units_.body(),
          .box = units_.corners(),
          .sources = segments_,
          .kind = kind,
          .targets = targets,
          .method = options.word("method"),
          .order = static_cast<Index>(options.number("order")),
          .depth = static_cast<int>(options.number("depth")),
          .tol = options.number("tol")};
}

Survey Engine::evaluate(const NetworkView& network) {
  is_evaluated_ = false;
  convert(network);
  const Survey survey =
      on_segments_.evaluate(request(kStressField, Request::Targets::kSources, segments_), elastic_);
  kernel_ = on_segments_.kernel();
  return survey;
}

void Engine::evaluate_network() {
  evaluate(network());
  is_evaluated_ = !frozen_;
}

void Engine::evaluate_frozen() {
  // The far stress is in the units of the freeze, whatever Burgers vectors have come since.
  units_ = frozen_->field.units();
  services_.report.time("sort", [&] { units_.convert(services_.team, network(), segments_); });
  elastic_.resize(std::ssize(segments_), 2 * kStressField.components);
  services_.report.choose("kernel", Value::word(kernel().plugin().name));
  services_.report.time("close", [&] { frozen_->field.stress_on_all(elastic_.as<EndStress>()); });
}

std::span<const EndForces> Engine::forces() {
  FieldRows& rows = on_segments_.idle_rows();
  reported("forces", [&] {
    if (frozen_) {
      evaluate_frozen();
    } else {
      evaluate_network();
    }
    rows.resize(std::ssize(segments_), sizeof(EndForces) / sizeof(double));
    write_end_forces(services_.team, kernel(), units_,
                     {services_.options, DDF_PART_ALL, core_energies_}, segments_,
                     elastic_.as<EndStress>(), rows.as<EndForces>());
  });
  return rows.as<EndForces>();
}

void Engine::evaluate_at(const ddf_field& field, std::span<const Vec3> points, double* values) {
  const Team& team = services_.team;
  other_segments_.resize(points.size());
  team.for_rows(std::ssize(points),
                [&](Index i) { other_segments_[i] = units_.segment(points[i], points[i], {}); });
  Evaluator& evaluator = at_points_.try_emplace(&field, services_).first->second;
  evaluator.evaluate(request(field, Request::Targets::kPoints, other_segments_), point_moments_);

  const Index components = field.components;
  const double unit = field_unit(*evaluator.kernel(), units_);
  const std::vector<double> applied =
      evaluator.kernel()->uniform_field(services_.options.require("applied_stress").numbers);
  team.for_rows(std::ssize(points), [&](Index i) {
    const double* moments = point_moments_[i];
    const bool is_outside = units_.body().inside(other_segments_[i]).is_empty();
    for (Index s = 0; s < components; ++s) {
      values[components * i + s] =
          is_outside ? 0 : unit * (moments[s] + moments[components + s]) + applied[s];
    }
  });
}

std::span<const double> Engine::field_at(const std::string& name, Index components,
                                         std::span<const Vec3> points) {
  const Team& team = services_.team;
  reported(name, [&] {
    require_finite(team, points, text(name, " point").c_str());
    convert(network());
    const ddf_field& field = services_.registry.chosen_field(name);
    if (components != field.components) {
      throw Error(DDF_INVALID_ARGUMENT, "the field '", name, "' has ", field.components,
                  " components, not ", components);
    }
    point_values_.resize(std::ssize(points), components);
    // Each round goes through all the sources again, so it takes several times as many points.
    const Index in_round = std::max(kFewestPointsInRound, 4 * network().size());
    const auto rounds = static_cast<Index>(services_.ranks.max(
        static_cast<double>(std::max<Index>((std::ssize(points) + in_round - 1) / in_round, 1))));
    for (Index round = 0; round < rounds; ++round) {
      const Index first = std::ssize(points) * round / rounds;
      const Index end = std::ssize(points) * (round + 1) / rounds;
      evaluate_at(field, points.subspan(first, end - first), point_values_[first]);
      if (rounds > 1)
        services_.log.progress("points",
                               static_cast<double>(round + 1) / static_cast<double>(rounds));
    }
  });
  return point_values_.values();
}

double Engine::estimate_error(Index samples) {
  Report last = services_.report;
  double error = 0;
  reported("estimating the error", [&] {
    if (frozen_) {
      evaluate_frozen();
    } else if (!is_evaluated_) {
      evaluate_network();
    }
    error = ddforce::estimate_error(services_,
                                    request(kStressField, Request::Targets::kSources, segments_),
                                    kernel().budget(), elastic_.as<EndStress>(), samples);
  });
  services_.report = std::move(last);
  return error;
}

void Engine::build_tables() {
  reported("building tables", [&] {
    on_segments_.restart();  // it then asks for each table again, and so has it stored
    services_.tables.set_storing(TableCache::Storing::kOrFail);
    evaluate_network();
  });
}

}  // namespace ddforce
