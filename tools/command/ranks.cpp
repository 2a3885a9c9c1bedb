#include "tools/command/ranks.hpp"

#include <algorithm>
#include <cstdlib>

#ifdef DDFORCE_COMMAND_HAS_MPI
#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>
#endif

namespace ddforce::tools {
namespace {

/// The rank that a launcher gave this process: Open MPI, any PMIx launcher, or MPICH and Slurm.
std::optional<Index> launcher_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* value = std::getenv(name)) return to_integer(value);
  }
  return std::nullopt;
}

}  // namespace

void Ranks::together(const std::function<void()>& work) {
  const Outcome outcome = first_failure(attempt(work));
  if (outcome.status == DDF_OK) return;
  failed_together_ = true;
  throw Error(outcome.status, outcome.message);
}

void Ranks::on_root(const std::function<void()>& work) {
  together([&] {
    if (is_root()) work();
  });
}

#ifdef DDFORCE_COMMAND_HAS_MPI

constexpr std::size_t kLongestMessage = std::size_t{1} << 30;  // MPI counts in int.

Ranks::Ranks() : launched_(launcher_rank().has_value()) {
  if (!launched_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Ranks::~Ranks() {
  if (launched_) MPI_Finalize();
}

void Ranks::abort(int exit_status) { MPI_Abort(MPI_COMM_WORLD, exit_status); }

void Ranks::join(Context& context) {
  if (size_ == 1) return;
  together([&] { context.call(ddf_set_communicator, MPI_Comm_c2f(MPI_COMM_WORLD)); });
}

Outcome Ranks::first_failure(Outcome own) const {
  if (size_ == 1) return own;
  int first = own.status == DDF_OK ? size_ : rank_;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == size_) return own;
  std::array<int, 2> head{own.status, static_cast<int>(own.message.size())};
  MPI_Bcast(head.data(), 2, MPI_INT, first, MPI_COMM_WORLD);
  own.message.resize(head[1]);
  MPI_Bcast(own.message.data(), head[1], MPI_CHAR, first, MPI_COMM_WORLD);
  return {head[0], first == 0 ? own.message : text("rank ", first, ": ", own.message)};
}

void Ranks::send_bytes(int to, const void* bytes, std::size_t count) {
  for (std::size_t done = 0; done < count; done += kLongestMessage) {
    const int part = static_cast<int>(std::min(count - done, kLongestMessage));
    MPI_Send(static_cast<const char*>(bytes) + done, part, MPI_BYTE, to, 0, MPI_COMM_WORLD);
  }
}

void Ranks::receive_bytes(int from, void* bytes, std::size_t count) {
  for (std::size_t done = 0; done < count; done += kLongestMessage) {
    const int part = static_cast<int>(std::min(count - done, kLongestMessage));
    MPI_Recv(static_cast<char*>(bytes) + done, part, MPI_BYTE, from, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
  }
}

#else

// Without MPI every launched process would do the whole job, so all but the first refuse.
Ranks::Ranks() : launched_(launcher_rank() > 0) {}
Ranks::~Ranks() = default;

Outcome Ranks::first_failure(Outcome own) const {
  if (!launched_) return own;
  return {DDF_UNSUPPORTED, "this ddforce was built without MPI; start it without a launcher"};
}

// A single rank has nobody to reach.
void Ranks::abort(int /*exit_status*/) {}
void Ranks::join(Context& /*context*/) {}
void Ranks::send_bytes(int /*to*/, const void* /*bytes*/, std::size_t /*count*/) {}
void Ranks::receive_bytes(int /*from*/, void* /*bytes*/, std::size_t /*count*/) {}

#endif

}  // namespace ddforce::tools
