// The subcommands forces, stress, gradient and energy: read, deal out, evaluate, collect, write.

#include <cmath>

#include "tools/command/destination.hpp"
#include "tools/command/node_forces.hpp"
#include "tools/command/setup.hpp"
#include "tools/command/shares.hpp"
#include "tools/formats/readers.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

/// The steps that the subcommands have in common.
class Evaluation {
 public:
  Evaluation(const Invocation& call, const std::string& command) : call_(call) {
    record_.command = command;
    record_.network = call.arguments.operands().front();
    record_.ranks = call.ranks.size();
    std::optional<Setup> setup;
    call.ranks.together([&] {
      record_.repeats = call.arguments.integer("repeat", 1, kMaxRows).value_or(1);
      setup.emplace(call.arguments, call.console);
      context_ = setup->make_context();
      setup->require_material();
    });
    read([&] {
      destination_.emplace(call.arguments);
      network_ = setup->load_network(record_.network);
    });
    record_.nodes = network_.node_count();
    record_.segments = network_.segment_count();
    record_.box = network_.box;
    record_.format = network_.format;
    record_.model = setup->force_model();
    share_ = deal_network(call.ranks, network_);
    if (call.ranks.is_root() && !destination_->draws_segments()) {
      network_.links = std::vector<Link>();
      network_.burgers = std::vector<Vec3>();
    }
    call.ranks.join(*context_);
  }

  const Network& network() const { return network_; }
  const Share& share() const { return share_; }
  const Destination& destination() const { return *destination_; }
  Record& record() { return record_; }

  void read(const std::function<void()>& work) {
    const Stopwatch clock;
    call_.ranks.on_root(work);
    record_.reading_seconds += clock.seconds();
  }

  /// Hands the network over and calls `compute`, as often as --repeat says.
  void evaluate(const std::function<void(Context&)>& compute) {
    call_.ranks.together([&] {
      if (share_.box) context_->set_box(*share_.box);
    });
    const Stopwatch clock;
    call_.ranks.together([&] {
      const auto repeats = static_cast<double>(record_.repeats);
      for (Index done = 0; done < record_.repeats; ++done) {
        if (repeats > 1) call_.console.progress("repeats", static_cast<double>(done) / repeats);
        context_->set_network(share_.positions, share_.links, share_.burgers);
        compute(*context_);
      }
      call_.console.progress("repeats", 1);
    });
    record_.evaluating_seconds = clock.seconds();
    call_.ranks.on_root([&] { record_.take_from(*context_); });
  }

  void estimate_error(Index samples) {
    call_.ranks.together([&] { record_.estimated_error = context_->estimate_error(samples); });
  }

  /// Frees the library's memory, to make room for the collected results.
  void release() { context_.reset(); }

  void write(const std::function<void(OutputFile&, Format, const std::string&)>& write_result) {
    call_.ranks.on_root([&] {
      destination_->write(record_, [&](OutputFile& out) {
        write_result(out, destination_->format(), record_.title());
      });
      show_summary(call_.console, record_);
    });
  }

 private:
  const Invocation& call_;
  Record record_;
  std::optional<Context> context_;
  std::optional<Destination> destination_;  ///< On the root, like the network.
  Network network_;
  Share share_;
};

/// The size of the grid, or nothing if the points come from a file.
std::optional<std::array<Index, 3>> grid_counts(const Arguments& arguments) {
  constexpr double kBytesPerPoint = 200;
  if (arguments.has("points") == arguments.has("grid")) {
    throw Error(DDF_INVALID_ARGUMENT, "expected either --points FILE or --grid NX,NY,NZ, got ",
                arguments.has("grid") ? "both" : "neither");
  }
  const auto values = arguments.reals("grid", {3});
  if (!values) return std::nullopt;
  const Vec3 size = Vec3::from(values->data());
  for (const double count : *values) {
    if (count < 1 || count != std::floor(count)) arguments.refuse("grid", "whole numbers from 1");
  }
  require_room("grid points", size.x * size.y * size.z, kBytesPerPoint);
  return {{std::llround(size.x), std::llround(size.y), std::llround(size.z)}};
}

void run_at_points(const Invocation& call, const PointField& field) {
  std::optional<std::array<Index, 3>> counts;
  call.ranks.together([&] { counts = grid_counts(call.arguments); });
  Evaluation run(call, field.name);
  std::optional<Grid> grid;
  std::vector<Vec3> points;
  run.read([&] {
    if (counts) {
      grid = {bounds(run.network()), *counts};
      run.destination().require_fit(*grid);
      points = grid_points(grid->box, grid->counts);
    } else {
      TextReader reader(*call.arguments.word("points"));
      points = read_points(reader);
      for (const std::string& warning : reader.warnings()) call.console.warn(warning);
    }
  });
  run.record().points = std::ssize(points);

  std::vector<Vec3> dealt;
  if (call.ranks.size() > 1) dealt = deal_points(call.ranks, points);
  const std::vector<Vec3>& own =
      call.ranks.size() > 1 ? dealt : points;  // a large grid is not copied
  std::vector<double> values(field.components() * own.size());
  run.evaluate([&](Context& context) {
    context.call(ddf_field_at, field.name, field.components(), std::ssize(own),
                 reinterpret_cast<const double*>(own.data()), values.data());
  });
  run.release();
  values = collect_values(call.ranks, std::move(values));
  run.write([&](OutputFile& out, Format format, const std::string& title) {
    write_field(out, format, title, points, {field, values}, grid);
  });
}

}  // namespace

void run_forces(const Invocation& call) {
  std::optional<Index> samples;
  call.ranks.together([&] {
    samples = call.arguments.integer("check-samples", 1, kMaxRows);
    if (!samples && call.arguments.has("check")) samples = 64;
  });
  Evaluation run(call, "forces");
  std::vector<Vec3> forces(run.share().nodes.size());
  run.evaluate([&](Context& context) {
    find_node_forces(context, run.record().model, run.share(), forces);
  });
  if (samples) run.estimate_error(*samples);
  run.release();
  forces = collect_forces(call.ranks, run.share(), forces, run.network().node_count());
  run.write([&](OutputFile& out, Format format, const std::string& title) {
    write_forces(out, format, title, run.network(), forces);
  });
}

void run_energy(const Invocation& call) {
  call.ranks.together([&] { Destination::require_table(call.arguments); });
  Evaluation run(call, "energy");
  Energy energy;
  run.evaluate([&](Context& context) {
    set_core_energies(context, run.record().model, run.share());
    context.call(ddf_energy, &energy.elastic, &energy.core);
  });
  if (!run.record().model.has_elastic_forces) energy.elastic = 0;
  run.record().energy = energy;
  run.write([&](OutputFile& out, Format format, const std::string& title) {
    write_energy(out, format, title, energy);
  });
}

void run_stress(const Invocation& call) { run_at_points(call, stress_field()); }
void run_gradient(const Invocation& call) { run_at_points(call, gradient_field()); }

}  // namespace ddforce::tools
