// This process's share of the machine, from which the options `threads` and `memory_limit` take
// their defaults.
//
// Three things make the share smaller than the machine: limits on the process itself (its CPU
// affinity and ulimit), limits on its control group (a container or a batch job), and the other
// ranks on the node, which are taken to share that control group equally.
#pragma once

#include <bitset>
#include <span>
#include <string>

namespace ddforce {

using CpuSet = std::bitset<1024>;

/// The CPUs that the calling thread may run on.
CpuSet allowed_cpus();

/// The ranks of a communicator that are on this node. Both counts include this rank.
struct Neighbours {
  int on_node = 1;
  int on_same_cpus = 1;

  static Neighbours among(std::span<const CpuSet> ranks_on_node, const CpuSet& mine);
};

/// What the system grants. A limit that is not set is infinite.
struct Machine {
  double memory = 0;          ///< bytes, physical
  double cpus = 1;            ///< that are online
  double group_memory = 0;    ///< the control group's limit
  double group_cpus = 1;      ///< its quota of CPU time, in CPUs
  double process_memory = 0;  ///< ulimit -v or -d
  double process_cpus = 1;    ///< in the affinity mask
  int launched_on_node = 1;   ///< ranks, if an MPI launcher says so

  /// `root` is put before the paths in /proc and /sys, so that a test can supply its own.
  static Machine read(const std::string& root = "");

  double memory_share(const Neighbours& neighbours) const;
  int cpu_share(const Neighbours& neighbours) const;
};

/// Half of the share of memory, which leaves the other half to the host.
double default_memory_limit(const Neighbours& neighbours);
/// What OpenMP gives if OMP_NUM_THREADS is set, and otherwise no more than the share of CPUs.
int default_threads(const Neighbours& neighbours);

}  // namespace ddforce
