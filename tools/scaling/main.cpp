// ddforce-scaling: counts what each rank does in one evaluation. Unlike times, counts mean the same
// when there are more ranks than cores.

#include <malloc.h>
#include <mpi.h>

#include <cstdio>
#include <ctime>
#include <fstream>
#include <numeric>

#include "tools/bench/sheet.hpp"
#include "tools/client/arguments.hpp"
#include "tools/client/context.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {
namespace {

std::vector<OptionGroup> scaling_options() {
  return {{"Options",
           {{"network", "LIST", "Kinds of generated network. Default: lines,cluster."},
            {"segments", "LIST", "Their sizes. Default: 115000."},
            {"method", "LIST", "Default: auto,spherical."},
            {"set", "NAME=VALUE", "Any option of the library, such as tol, which is 1e-3 here."},
            {"each", "", "A row for each rank, in place of one with the largest counts."},
            {"csv", "", "Writes CSV in place of aligned columns."},
            {"help,h", "", "Shows this help."}}}};
}

struct World {
  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }

  std::vector<double> gather(double mine) const {
    std::vector<double> all(size);
    MPI_Allgather(&mine, 1, MPI_DOUBLE, all.data(), 1, MPI_DOUBLE, MPI_COMM_WORLD);
    return all;
  }

  int rank = 0;
  int size = 1;
};

/// How far the resident memory of this process has risen since the gauge was made. Needs Linux.
class MemoryGauge {
 public:
  MemoryGauge() {
    malloc_trim(0);
    constexpr const char* kResetPeak = "5";
    if (!(std::ofstream("/proc/self/clear_refs") << kResetPeak << std::flush)) {
      throw Error(DDF_IO_FAILURE, "cannot reset the peak memory in /proc/self/clear_refs");
    }
    start_ = peak();
  }
  double megabytes() const { return (peak() - start_) / 1024; }

 private:
  static double peak() {
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word && word != "VmHWM:";) continue;
    if (!(status >> kilobytes)) throw Error(DDF_IO_FAILURE, "no VmHWM in /proc/self/status");
    return kilobytes;
  }

  double start_ = 0;
};

/// A rank's block of a network. The blocks are not compact, so nearly all segments change rank.
Network block_of(const Network& whole, const World& world) {
  Network block;
  block.box = whole.box;
  const auto first = [&](int rank) { return whole.segment_count() * rank / world.size; };
  for (Index i = first(world.rank); i < first(world.rank + 1); ++i) {
    for (const Index node : whole.links[i]) block.add_node({}, whole.positions[node]);
    block.add_segment({block.node_count() - 2, block.node_count() - 1}, whole.burgers[i]);
  }
  return block;
}

struct Counts {
  std::string chosen;
  std::vector<std::pair<std::string, std::vector<double>>> of_ranks;  ///< the work comes first
};

/// Of a second evaluation, as the first also builds and sends the tables.
Counts count_evaluation(const World& world, const Network& block,
                        const std::map<std::string, std::string>& options) {
  const MemoryGauge memory;
  Context context;
  context.set_all(options);
  context.call(ddf_set_communicator, MPI_Comm_c2f(MPI_COMM_WORLD));
  context.set_box(bounds(block));
  context.set_network(block.positions, block.links, block.burgers);
  std::vector<Vec3> forces(block.positions.size());
  context.node_forces(forces);
  const std::clock_t start = std::clock();
  context.node_forces(forces);
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

  const auto result = [&](const char* name) { return std::stod(context.get(name)); };
  return {context.get("chosen.method"),
          {{"work_ms", world.gather(result("count.work") / 1e6)},
           {"ghosts", world.gather(result("count.ghosts"))},
           {"sent_kB", world.gather(result("count.bytes_sent") / 1e3)},
           {"messages", world.gather(result("count.messages"))},
           {"peak_MB", world.gather(memory.megabytes())},
           {"cpu_ms", world.gather(1e3 * seconds)}}};
}

std::string figure(double value) {
  return value < 100 ? rounded(value) : text(std::llround(value));
}

void add_rows(Sheet& sheet, const Sheet::Cells& labels, const Counts& counts, bool each) {
  const std::vector<double>& work = counts.of_ranks[0].second;
  const double mean = std::reduce(work.begin(), work.end()) / static_cast<double>(work.size());
  for (Index rank = 0; rank < (each ? std::ssize(work) : 1); ++rank) {
    const auto pick = [&](const auto& all) { return each ? all[rank] : std::ranges::max(all); };
    Sheet::Cells cells = labels;
    cells.emplace_back("chosen", counts.chosen);
    cells.emplace_back("ranks", text(work.size()));
    if (each) cells.emplace_back("rank", text(rank));
    cells.emplace_back("over_mean", rounded(pick(work) / mean));
    for (const auto& [name, values] : counts.of_ranks)
      cells.emplace_back(name, figure(pick(values)));
    sheet.add(cells);
  }
}

void run_scaling(const World& world, const std::vector<std::string>& words) {
  const Arguments arguments(words, scaling_options());
  if (!arguments.operands().empty()) {
    throw Error(DDF_INVALID_ARGUMENT, "expected only options, got ",
                shown(arguments.operands()[0]));
  }
  if (arguments.has("help")) {
    if (world.rank > 0) return;
    return print("Usage: mpirun -n RANKS ddforce-scaling [options]\n" +
                 describe(scaling_options()));
  }
  auto options = arguments.assignments("set");
  options.insert({{"tol", "1e-3"}, {"core_radius", "2"}, {"threads", "1"}});
  if (!options.contains("stiffness")) options.insert({{"mu", "1"}, {"nu", "0.3"}});
  const std::string kinds = arguments.word("network").value_or("lines,cluster");
  const std::string methods = arguments.word("method").value_or("auto,spherical");

  Sheet sheet(arguments.has("csv"));
  for (const double size : arguments.reals("segments").value_or(std::vector{115e3})) {
    if (!(size >= 1 && size <= 1e9)) arguments.refuse("segments", "numbers from 1 to 1e9");
    for (const std::string_view kind : split(kinds, ',')) {
      const Recipe recipe{.kind = std::string(kind), .segments = std::llround(size)};
      const Network block = block_of(generate(recipe), world);
      for (const std::string_view method : split(methods, ',')) {
        options["method"] = method;
        const Counts counts = count_evaluation(world, block, options);
        if (world.rank > 0) continue;
        add_rows(sheet,
                 {{"network", recipe.kind},
                  {"segments", text(recipe.segments)},
                  {"method", options["method"]}},
                 counts, arguments.has("each"));
      }
    }
  }
}

}  // namespace
}  // namespace ddforce::tools

int main(int argc, char** argv) {
  using namespace ddforce::tools;
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const Outcome outcome = attempt([&] { run_scaling(World(), {argv + 1, argv + argc}); });
  if (outcome.status != DDF_OK) {
    static_cast<void>(
        std::fprintf(stderr, "ddforce-scaling: error: %s\n", outcome.message.c_str()));
    MPI_Abort(MPI_COMM_WORLD, outcome.exit_status());  // the other ranks may be waiting
  }
  MPI_Finalize();
}
