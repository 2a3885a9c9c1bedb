// What an MPI launcher tells a process through its environment, and the MPI that goes with it.
//
// Every process below a launcher inherits these variables: a rank's script, what the script runs,
// and what an MPI program runs in turn. So they alone do not show that the command is meant to be a
// rank. Where it cannot be one, it refuses, and names the switch --no-mpi.
#pragma once

#include <optional>
#include <string>

#include "core/base/error.hpp"
#include "core/parallel/mpi/module.hpp"
#include "tools/network/network.hpp"

namespace ddforce::tools {

constexpr const char* kRunApart = "pass --no-mpi to let each process run on its own";

class Launcher {
 public:
  /// Nothing if no launcher started this process, or if it started no other.
  static std::optional<Launcher> find();

  /// Loads an MPI that this launcher can start, and initialises it. Returns its module, and sets
  /// `world` to the Fortran handle of all ranks.
  const mpi::Module& start_mpi(Index& world) const;
  /// An MPI under a launcher that it does not know takes each process for a job of one rank.
  void require_same_job(int rank, int size) const;

 private:
  struct Protocol;

  Launcher(const Protocol& protocol, Index rank, std::optional<Index> size)
      : protocol_(&protocol), rank_(rank), size_(size) {}

  void require_no_rank_above() const;
  void load_library() const;
  Error refusal(const std::string& reason) const;

  const Protocol* protocol_;
  Index rank_;
  std::optional<Index> size_;
};

}  // namespace ddforce::tools
