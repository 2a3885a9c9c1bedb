#include "core/base/machine.hpp"

#include <omp.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <memory>
#include <vector>

#include "core/base/names.hpp"

namespace ddforce {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// Empty if the file cannot be read. A stream would take a failed allocation for the file's end.
std::string contents_of(const std::string& path) {
  const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "re"), close);
  std::string contents;
  for (int letter = 0; file && (letter = std::fgetc(file.get())) != EOF;) {
    contents += static_cast<char>(letter);
  }
  return contents;
}

/// The positive number that `word` starts with. The kernel writes "max" or -1 for no limit.
double positive_or(std::string_view word, double otherwise) {
  long long number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  return number > 0 ? static_cast<double>(number) : otherwise;
}

bool lists(std::string_view commas, std::string_view name) {
  return std::ranges::count(split(commas, ","), name) > 0;
}

/// The control groups of this process. Version 1 has a tree of them for each controller, and
/// version 2 one for all; a machine may have both.
class ControlGroups {
 public:
  explicit ControlGroups(const std::string& root)
      : root_(root),
        memberships_(split(contents_of(root + "/proc/self/cgroup"), "\n")),
        mounts_(split(contents_of(root + "/proc/self/mountinfo"), "\n")) {}

  double memory() const {
    double least = kUnlimited;
    for (const std::string& folder : folders("memory")) {
      for (const char* file : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
        least = std::min(least, positive_or(contents_of(folder + file), kUnlimited));
      }
    }
    return least;
  }

  /// A quota is so many microseconds of CPU time in each period.
  double cpus() const {
    double least = kUnlimited;
    for (const std::string& folder : folders("cpu")) {
      const std::vector<std::string> words =
          split(contents_of(folder + "/cpu.max") + contents_of(folder + "/cpu.cfs_quota_us") +
                    contents_of(folder + "/cpu.cfs_period_us"),
                " \n");
      if (words.size() != 2) continue;
      least = std::min(least, positive_or(words[0], kUnlimited) / positive_or(words[1], 1));
    }
    return least;
  }

 private:
  /// The folders of this process's group and of all groups above it, whose limits bind it too.
  std::vector<std::string> folders(std::string_view controller) const {
    std::vector<std::string> found;
    for (const std::string& line : mounts_) {
      // id parent device group-at-the-top mount-point ... - type source options
      const std::vector<std::string> words = split(line, " ");
      if (words.size() < 10) continue;
      const std::string& type = words[words.size() - 3];
      if (type != "cgroup2" && !(type == "cgroup" && lists(words.back(), controller))) continue;
      std::string group = group_of(type == "cgroup2" ? "" : controller);
      const std::string top = words[3] == "/" ? "" : words[3];
      if (!(group + "/").starts_with(top + "/")) continue;
      found.push_back(root_ + words[4]);
      for (const std::string& name : split(group.erase(0, top.size()), "/")) {
        found.push_back(found.back() + "/" + name);
      }
    }
    return found;
  }

  /// From lines "number:controllers:path". That of version 2 names no controller.
  std::string group_of(std::string_view controller) const {
    for (const std::string& line : memberships_) {
      const std::size_t start = line.find(':') + 1;
      const std::size_t end = line.find(':', start);
      const std::string named = line.substr(start, end - start);
      if (controller.empty() ? named.empty() : lists(named, controller))
        return line.substr(end + 1);
    }
    return "/";
  }

  std::string root_;
  std::vector<std::string> memberships_;
  std::vector<std::string> mounts_;
};

double soft_limit(int resource) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  return static_cast<double>(limit.rlim_cur);
}

/// This counts also the ranks that are outside the communicator, or have none. Slurm gives a list
/// such as "4(x2),3", whose first node stands for all.
int ranks_launched_on_node() {
  for (const char* name :
       {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE",
        "PALS_LOCAL_SIZE", "SLURM_STEP_TASKS_PER_NODE"}) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(std::min(positive_or(value, 1), 1e6));
    }
  }
  return 1;
}

}  // namespace

CpuSet allowed_cpus() {
  cpu_set_t mask{};
  CpuSet cpus;
  if (sched_getaffinity(0, sizeof(mask), &mask) != 0) return cpus.set();
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) cpus[cpu] = CPU_ISSET(cpu, &mask);
  return cpus;
}

Neighbours Neighbours::among(std::span<const CpuSet> ranks_on_node, const CpuSet& mine) {
  const auto overlaps = [&](const CpuSet& theirs) { return (theirs & mine).any(); };
  return {static_cast<int>(ranks_on_node.size()),
          static_cast<int>(std::ranges::count_if(ranks_on_node, overlaps))};
}

// OpenMP counts the affinity mask as it was before OMP_PROC_BIND narrowed that of this thread.
Machine Machine::read(const std::string& root) {
  const ControlGroups groups(root);
  return {.memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * getpagesize(),
          .cpus = static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN)),
          .group_memory = groups.memory(),
          .group_cpus = groups.cpus(),
          .process_memory = std::min(soft_limit(RLIMIT_AS), soft_limit(RLIMIT_DATA)),
          .process_cpus = static_cast<double>(omp_get_num_procs()),
          .launched_on_node = ranks_launched_on_node()};
}

double Machine::memory_share(const Neighbours& neighbours) const {
  const int ranks = std::max(launched_on_node, neighbours.on_node);
  return std::min(std::min(memory, group_memory) / ranks, process_memory);
}

// It rounds down, as threads that outnumber the CPUs wait for each other at every barrier.
int Machine::cpu_share(const Neighbours& neighbours) const {
  const int ranks = std::max(launched_on_node, neighbours.on_node);
  const double share =
      std::min(std::min(cpus, group_cpus) / ranks, process_cpus / neighbours.on_same_cpus);
  return std::max(static_cast<int>(share), 1);
}

double default_memory_limit(const Neighbours& neighbours) {
  return Machine::read().memory_share(neighbours) / 2;
}

int default_threads(const Neighbours& neighbours) {
  const char* wish = std::getenv("OMP_NUM_THREADS");
  if (wish != nullptr && *wish != 0) return omp_get_max_threads();
  return std::min(omp_get_max_threads(), Machine::read().cpu_share(neighbours));
}

}  // namespace ddforce
