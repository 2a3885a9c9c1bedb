// What every part of an evaluation shares, and the table through which plugins reach it.
#pragma once

#include "core/base/report.hpp"
#include "core/base/team.hpp"
#include "core/cache/table_cache.hpp"
#include "core/plugins/registry.hpp"

namespace ddforce {

class Services {
 public:
  Services();

  /// Reads the options "threads", "simd" and "memory_limit". Not while any plugin object lives.
  void configure(bool collectively);

  const ddf_host* host() const { return &host_; }

  /// While the result lives, the host can cancel the work: on this rank, or if it is collective on
  /// any.
  Cancellation::Scope cancellable(bool collectively);

  /// Throws what a plugin gave as the reason, if the status of its call is a failure.
  void check(ddf_status status, const Plugin& plugin) {
    if (status != DDF_OK) rethrow(status, plugin);
  }

  Options options;
  Log log;
  Cancellation cancellation;
  Communicator ranks{&cancellation};
  Team team{1, &cancellation};
  Registry registry{options, log};
  TableCache tables{options, log, ranks};
  Report report;

 private:
  friend struct HostFunctions;
  int choose_threads() const;
  [[noreturn]] void rethrow(ddf_status status, const Plugin& plugin);

  ddf_host host_{};
  std::mutex failure_mutex_;
  std::array<char, 1024> failure_{};
};

/// The names of the instruction sets that this machine runs; the place of each is its DDF_SIMD_*.
std::vector<std::string> simd_levels();
/// The level of that name, or for "auto" the widest. Throws if the machine lacks it.
int simd_level(const std::string& name);

}  // namespace ddforce
