// The only file of the library and the command that includes mpi.h. Each function passes its
// arguments on to MPI and returns MPI's code; what to do about a failure is decided in Transport.
#include "core/parallel/mpi/module.hpp"

#include <mpi.h>

#include <array>
#include <bit>
#include <cstdio>
#include <type_traits>

namespace ddforce::mpi {
namespace {

static_assert(MPI_SUCCESS == 0);

/// The integer type that is as wide as one of MPI's handles.
template <class Theirs>
using Bits = std::conditional_t<sizeof(Theirs) == sizeof(Handle), Handle, std::uint32_t>;

template <class Theirs>
Handle ours(Theirs handle) {
  return std::bit_cast<Bits<Theirs>>(handle);
}
template <class Theirs>
Theirs theirs(Handle handle) {
  return std::bit_cast<Theirs>(static_cast<Bits<Theirs>>(handle));
}
MPI_Comm comm(Handle ranks) { return theirs<MPI_Comm>(ranks); }

/// Makes an MPI call that reads or writes a handle through a pointer.
template <class Theirs>
Code with(Handle* handle, const auto& call) {
  auto converted = theirs<Theirs>(*handle);
  const Code code = call(&converted);
  *handle = ours(converted);
  return code;
}

/// While it lives, errors that MPI raises on a communicator come back as codes.
class ReturningErrors {
 public:
  explicit ReturningErrors(MPI_Comm ranks) : ranks_(ranks) {
    if (MPI_Comm_get_errhandler(ranks_, &hosts_) != MPI_SUCCESS) hosts_ = MPI_ERRHANDLER_NULL;
    if (hosts_ != MPI_ERRHANDLER_NULL) MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_RETURN);
  }
  ReturningErrors(const ReturningErrors&) = delete;
  ReturningErrors& operator=(const ReturningErrors&) = delete;
  ~ReturningErrors() {
    if (hosts_ == MPI_ERRHANDLER_NULL) return;
    MPI_Comm_set_errhandler(ranks_, hosts_);
    MPI_Errhandler_free(&hosts_);
  }

 private:
  MPI_Comm ranks_;
  MPI_Errhandler hosts_ = MPI_ERRHANDLER_NULL;
};

Code initialize(std::int64_t* fortran_world) {
  int provided = 0;
  const Code code = MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  if (code == MPI_SUCCESS) *fortran_world = MPI_Comm_c2f(MPI_COMM_WORLD);
  return code;
}
void finalize() { MPI_Finalize(); }
void abort_all(int exit_status) { MPI_Abort(MPI_COMM_WORLD, exit_status); }

int thread_level() {
  int level = MPI_THREAD_SINGLE;
  return MPI_Query_thread(&level) == MPI_SUCCESS ? level : MPI_THREAD_SINGLE;
}
bool allows_threads() { return thread_level() >= MPI_THREAD_FUNNELED; }

Use use() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  if (started == 0 || finished != 0) return Use::kNotRunning;
  int is_main = 0;
  MPI_Is_thread_main(&is_main);
  return is_main != 0 || thread_level() >= MPI_THREAD_SERIALIZED ? Use::kAllowed
                                                                 : Use::kWrongThread;
}

void describe(Code code, char* words, int room) {
  std::array<char, MPI_MAX_ERROR_STRING> all{};
  int length = 0;
  if (MPI_Error_string(code, all.data(), &length) != MPI_SUCCESS) length = 0;
  static_cast<void>(std::snprintf(words, room, "%.*s", length, all.data()));
}

// In MPICH any number converts to a communicator, and only using it shows whether it is one. That
// error is raised on MPI_COMM_WORLD or MPI_COMM_SELF, and by default would end the job.
Kind look_up(std::int64_t fortran_handle, Handle* ranks) {
  const auto narrow = static_cast<MPI_Fint>(fortran_handle);
  if (narrow != fortran_handle) return Kind::kInvalid;
  const ReturningErrors on_world(MPI_COMM_WORLD);
  const ReturningErrors on_self(MPI_COMM_SELF);
  *ranks = ours(MPI_Comm_f2c(narrow));
  int is_inter = 0;
  if (*ranks == 0 || comm(*ranks) == MPI_COMM_NULL ||
      MPI_Comm_test_inter(comm(*ranks), &is_inter) != MPI_SUCCESS) {
    return Kind::kInvalid;
  }
  return is_inter != 0 ? Kind::kIntercommunicator : Kind::kIntracommunicator;
}

Code duplicate(Handle ranks, Handle* copy) {
  return with<MPI_Comm>(copy, [&](MPI_Comm* made) { return MPI_Comm_dup(comm(ranks), made); });
}
Code split_by_node(Handle ranks, Handle* on_node) {
  return with<MPI_Comm>(on_node, [&](MPI_Comm* made) {
    return MPI_Comm_split_type(comm(ranks), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, made);
  });
}
Code place(Handle ranks, int* rank, int* size) {
  const Code code = MPI_Comm_rank(comm(ranks), rank);
  return code != MPI_SUCCESS ? code : MPI_Comm_size(comm(ranks), size);
}
void free_ranks(Handle ranks) { with<MPI_Comm>(&ranks, MPI_Comm_free); }

Code reduce(Handle ranks, double* values, int count, bool add) {
  return MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, add ? MPI_SUM : MPI_MAX,
                       comm(ranks));
}
Code broadcast(Handle ranks, void* data, int bytes, int root) {
  return MPI_Bcast(data, bytes, MPI_BYTE, root, comm(ranks));
}
Code transpose(Handle ranks, const std::int64_t* out, std::int64_t* in) {
  return MPI_Alltoall(out, 1, MPI_INT64_T, in, 1, MPI_INT64_T, comm(ranks));
}
Code gather(Handle ranks, const void* mine, int bytes, void* all, const int* lengths,
            const int* starts) {
  return MPI_Allgatherv(mine, bytes, MPI_BYTE, all, lengths, starts, MPI_BYTE, comm(ranks));
}

Code start_minimum(Handle ranks, std::int64_t* values, int count, Handle* request) {
  return with<MPI_Request>(request, [&](MPI_Request* made) {
    return MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MIN, comm(ranks), made);
  });
}
Code start_broadcast(Handle ranks, void* data, int bytes, int root, Handle* request) {
  return with<MPI_Request>(request, [&](MPI_Request* made) {
    return MPI_Ibcast(data, bytes, MPI_BYTE, root, comm(ranks), made);
  });
}
Code start_send(Handle ranks, const void* data, int bytes, int to, int tag, Handle* request) {
  return with<MPI_Request>(request, [&](MPI_Request* made) {
    return MPI_Isend(data, bytes, MPI_BYTE, to, tag, comm(ranks), made);
  });
}
Code start_receive(Handle ranks, void* data, int bytes, int from, int tag, Handle* request) {
  return with<MPI_Request>(request, [&](MPI_Request* made) {
    return MPI_Irecv(data, bytes, MPI_BYTE, from, tag, comm(ranks), made);
  });
}

Code test(Handle* request, bool* is_done) {
  int done = 0;
  const Code code = with<MPI_Request>(
      request, [&](MPI_Request* pending) { return MPI_Test(pending, &done, MPI_STATUS_IGNORE); });
  *is_done = done != 0;
  return code;
}
// A test that fails may have freed its request.
bool is_pending(Handle request) { return request != ours<MPI_Request>(MPI_REQUEST_NULL); }
void cancel(Handle* request) {
  if (is_pending(*request)) with<MPI_Request>(request, MPI_Cancel);
}
void forget(Handle* request) {
  if (is_pending(*request)) with<MPI_Request>(request, MPI_Request_free);
}

Code probe(Handle ranks, int tag, int* from) {
  int found = 0;
  MPI_Status status{};
  const Code code = MPI_Iprobe(MPI_ANY_SOURCE, tag, comm(ranks), &found, &status);
  *from = found != 0 ? status.MPI_SOURCE : -1;
  return code;
}

constexpr Module kModule{.release = DDFORCE_VERSION,
                         .initialize = initialize,
                         .finalize = finalize,
                         .abort = abort_all,
                         .use = use,
                         .allows_threads = allows_threads,
                         .describe = describe,
                         .look_up = look_up,
                         .duplicate = duplicate,
                         .split_by_node = split_by_node,
                         .place = place,
                         .free = free_ranks,
                         .reduce = reduce,
                         .broadcast = broadcast,
                         .transpose = transpose,
                         .gather = gather,
                         .start_minimum = start_minimum,
                         .start_broadcast = start_broadcast,
                         .start_send = start_send,
                         .start_receive = start_receive,
                         .test = test,
                         .cancel = cancel,
                         .forget = forget,
                         .probe = probe};

}  // namespace
}  // namespace ddforce::mpi

const ddforce::mpi::Module ddf_mpi_module = ddforce::mpi::kModule;
