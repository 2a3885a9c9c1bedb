#include "tools/command/launcher.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <sstream>
#include <thread>

#include "core/parallel/mpi/loader.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {

struct Launcher::Protocol {
  const char* title;
  const char* rank_variable;
  const char* size_variable;
  const char* family;  ///< of the MPI that speaks it
  bool is_shared;      ///< whether Slurm offers it too, for which either MPI may have been built
};

namespace {

struct MpiLibrary {
  const char* family;
  const char* soname;
  const char* path;  ///< where the build found it
};

std::vector<MpiLibrary> built_libraries() { return {DDFORCE_MPI_LIBRARIES}; }

std::optional<Index> number_in(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? std::nullopt : to_integer(value);
}

/// Empty if there is no such process, or if it is another user's.
std::string about_process(Index process, const char* file) {
  std::ostringstream contents;
  contents << std::ifstream(text("/proc/", process, "/", file)).rdbuf();
  return contents.str();
}

Index parent_of(Index process) {
  const std::string status = about_process(process, "status");
  const std::size_t at = status.find("\nPPid:");
  return at == std::string::npos ? 0 : std::strtoll(&status[at + 6], nullptr, 10);
}

/// MPI_Init waits for all ranks, for ever if some do not run the command. A large job may need
/// minutes to start, so a long wait is explained and not ended.
class WaitingNotice {
 public:
  WaitingNotice()
      : thread_([this](const std::stop_token& stop) {
          std::unique_lock lock(mutex_);
          const auto is_over = [&] { return stop.stop_requested(); };
          if (wake_.wait_for(lock, stop, std::chrono::seconds(10), is_over)) return;
          static_cast<void>(std::fprintf(stderr,
                                         "ddforce: warning: still waiting for the other ranks; if "
                                         "they do not run ddforce, %s\n",
                                         kRunApart));
        }) {}

 private:
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::jthread thread_;
};

}  // namespace

std::optional<Launcher> Launcher::find() {
  static constexpr std::array kProtocols{
      Protocol{"Open MPI's launcher", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "openmpi",
               false},
      Protocol{"a PMIx launcher", "PMIX_RANK", "SLURM_STEP_NUM_TASKS", "openmpi", true},
      Protocol{"a PMI launcher such as MPICH's", "PMI_RANK", "PMI_SIZE", "mpich", true}};
  for (const Protocol& protocol : kProtocols) {
    const std::optional<Index> rank = number_in(protocol.rank_variable);
    if (!rank) continue;
    const std::optional<Index> size = number_in(protocol.size_variable);
    if (rank == 0 && size == 1) break;
    return Launcher(protocol, *rank, size);
  }
  return std::nullopt;
}

const mpi::Module& Launcher::start_mpi(Index& world) const {
  require_no_rank_above();
  load_library();
  const mpi::Module& mpi = mpi::load_module();
  const WaitingNotice notice;
  if (mpi.initialize(&world) != 0) throw refusal("MPI could not be initialised");
  return mpi;
}

void Launcher::require_same_job(int rank, int size) const {
  if (rank == rank_ && size == size_.value_or(size)) return;
  throw refusal(text("MPI sees rank ", rank, " of ", size, ", so the launcher is not its own (",
                     mpi::describe_modules(), ")"));
}

// A rank can be joined once. If an MPI program has run the command, that program is the rank, and a
// second MPI_Init would hang or end the whole job.
void Launcher::require_no_rank_above() const {
  const std::string setting = text('\0', protocol_->rank_variable, "=", rank_, '\0');
  for (Index process = getppid(); process > 1; process = parent_of(process)) {
    if (('\0' + about_process(process, "environ")).find(setting) == std::string::npos) return;
    const std::string mapped = about_process(process, "maps");
    for (const char* library : {"/libmpi.so", "/libmpich.so", "/libmpi_"}) {
      if (mapped.find(library) == std::string::npos) continue;
      throw refusal(text("that rank is the MPI program above this process (pid ", process, ")"));
    }
  }
}

// The library is sought as if the command had linked it: by the system's rules, and then where the
// build found it.
void Launcher::load_library() const {
  const bool any_will_do = protocol_->is_shared && std::getenv("SLURM_STEP_ID") != nullptr;
  std::vector<MpiLibrary> libraries = built_libraries();
  const auto speaks_it = [&](const MpiLibrary& library) {
    return std::string_view(library.family) == protocol_->family;
  };
  std::stable_partition(libraries.begin(), libraries.end(), speaks_it);
  std::string reason = mpi::describe_modules();
  for (const MpiLibrary& library : libraries) {
    const bool may_fit =
        speaks_it(library) || any_will_do || library.family == std::string_view("other");
    if (!may_fit || !mpi::has_module(library.family)) continue;
    for (const char* file : {library.soname, library.path}) {
      if (dlopen(file, RTLD_LAZY | RTLD_GLOBAL) != nullptr) return;
    }
    reason = text("its MPI cannot be loaded (", dlerror(), ")");
  }
  throw refusal(reason);
}

Error Launcher::refusal(const std::string& reason) const {
  return Error(DDF_UNSUPPORTED, protocol_->title, " has set ", protocol_->rank_variable, "=", rank_,
               ", but ", reason, "; ", kRunApart);
}

}  // namespace ddforce::tools
