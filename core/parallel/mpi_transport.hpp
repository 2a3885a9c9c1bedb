// The MPI calls behind Communicator, and nothing else.
#pragma once

#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>

#include <vector>

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

class Transport {
 public:
  class Requests {
   public:
    Requests() = default;
    Requests(const Requests&) = delete;
    Requests& operator=(const Requests&) = delete;
    ~Requests() {
      if (!all_.empty()) MPI_Waitall(count(), all_.data(), MPI_STATUSES_IGNORE);
    }

    void reserve(Index most) { all_.reserve(most); }
    MPI_Request* next() { return &all_.emplace_back(); }
    /// Returns whether all are complete.
    bool poll() {
      int done = 0;
      if (!all_.empty()) MPI_Testall(count(), all_.data(), &done, MPI_STATUSES_IGNORE);
      if (done != 0) all_.clear();
      return all_.empty();
    }

   private:
    int count() const { return static_cast<int>(all_.size()); }
    std::vector<MPI_Request> all_;
  };

  explicit Transport(Index fortran_handle) {
    if (!is_running()) {
      throw Error(DDF_NOT_READY, "MPI is not running: call MPI_Init before giving a communicator");
    }
    const auto handle = static_cast<MPI_Fint>(fortran_handle);
    MPI_Comm given = handle == fortran_handle ? MPI_Comm_f2c(handle) : MPI_COMM_NULL;
    if (given == MPI_COMM_NULL || given == MPI_Comm{} ||
        MPI_Comm_dup(given, &ranks_) != MPI_SUCCESS) {
      throw Error(DDF_INVALID_ARGUMENT, fortran_handle,
                  " is not the Fortran handle of a communicator");
    }
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
  }
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  ~Transport() {
    if (is_running()) MPI_Comm_free(&ranks_);
  }

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// For ranks that may come at very different times: wait(is_done) must poll until it is.
  void minimum(Index* values, int count, const auto& wait) const {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MIN, ranks_, &request);
    wait([&] {
      int done = 0;
      MPI_Test(&request, &done, MPI_STATUS_IGNORE);
      return done != 0;
    });
  }
  void reduce(double* values, int count, bool add) const {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, add ? MPI_SUM : MPI_MAX, ranks_);
  }
  void broadcast(void* data, int bytes, int root) const {
    MPI_Bcast(data, bytes, MPI_BYTE, root, ranks_);
  }
  void transpose(const Index* out, Index* in) const {
    MPI_Alltoall(out, 1, MPI_INT64_T, in, 1, MPI_INT64_T, ranks_);
  }
  void gather(const void* mine, void* all, const int* lengths, const int* starts) const {
    MPI_Allgatherv(mine, lengths[rank_], MPI_BYTE, all, lengths, starts, MPI_BYTE, ranks_);
  }
  void send(const void* data, int bytes, int to, Requests& requests) const {
    MPI_Isend(data, bytes, MPI_BYTE, to, 0, ranks_, requests.next());
  }
  void receive(void* data, int bytes, int from, Requests& requests) const {
    MPI_Irecv(data, bytes, MPI_BYTE, from, 0, ranks_, requests.next());
  }

 private:
  static bool is_running() {
    int started = 0;
    int finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started != 0 && finished == 0;
  }

  MPI_Comm ranks_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace ddforce
