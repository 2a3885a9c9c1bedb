// The table of functions through which ddforce reaches MPI.
//
// Implementations of MPI agree on their source interface but not on their binary one: a
// communicator is a pointer in Open MPI and an int in MPICH. So all code that needs mpi.h is in
// module.cpp, which is compiled once for each MPI, into lib/ddforce/mpi/<family>.so. A module links
// no MPI library. It takes its functions from the one that the process has already loaded.
//
// This table is private to ddforce, and a module serves only the release that it was built with.
#pragma once

#include <cstdint>

namespace ddforce::mpi {

/// The bits of a communicator or of a request.
using Handle = std::uint64_t;
/// What MPI returned, which is zero for success.
using Code = int;

enum class Use {
  kAllowed,
  kNotRunning,  ///< before MPI_Init, or after MPI_Finalize
  kWrongThread  ///< the thread level lets only the thread that started MPI call it
};

enum class Kind { kInvalid, kIntercommunicator, kIntracommunicator };

struct Module {
  const char* release;  ///< of ddforce; it stays the first member

  // For the command. In any other program the host starts and ends MPI.
  Code (*initialize)(std::int64_t* fortran_world);
  void (*finalize)();
  void (*abort)(int exit_status);

  Use (*use)();
  bool (*allows_threads)();
  void (*describe)(Code code, char* words, int room);

  Kind (*look_up)(std::int64_t fortran_handle, Handle* ranks);
  Code (*duplicate)(Handle ranks, Handle* copy);
  Code (*split_by_node)(Handle ranks, Handle* on_node);
  Code (*place)(Handle ranks, int* rank, int* size);
  void (*free)(Handle ranks);

  // These return when their work is done.
  Code (*reduce)(Handle ranks, double* values, int count, bool add);
  Code (*broadcast)(Handle ranks, void* data, int bytes, int root);
  Code (*transpose)(Handle ranks, const std::int64_t* out, std::int64_t* in);
  Code (*gather)(Handle ranks, const void* mine, int bytes, void* all, const int* lengths,
                 const int* starts);

  // These return at once, with a request to test.
  Code (*start_minimum)(Handle ranks, std::int64_t* values, int count, Handle* request);
  Code (*start_broadcast)(Handle ranks, void* data, int bytes, int root, Handle* request);
  Code (*start_send)(Handle ranks, const void* data, int bytes, int to, int tag, Handle* request);
  Code (*start_receive)(Handle ranks, void* data, int bytes, int from, int tag, Handle* request);

  Code (*test)(Handle* request, bool* is_done);
  void (*cancel)(Handle* request);
  void (*forget)(Handle* request);
  /// Sets `from` to a rank whose message with this tag has arrived, or to -1.
  Code (*probe)(Handle ranks, int tag, int* from);
};

}  // namespace ddforce::mpi

/// The one symbol that a module exports.
extern "C" [[gnu::visibility("default")]] const ddforce::mpi::Module ddf_mpi_module;
