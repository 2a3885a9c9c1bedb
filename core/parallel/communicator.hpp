// The ranks that share an evaluation. The rest of the core reaches MPI only through this class.
// Until a communicator is attached, no MPI is loaded or called.
//
// Nothing hangs on a failure, because every operation starts with the ranks agreeing that none has
// failed, and that all are about to do the same. A rank that does fail calls `announce` in place of
// its next operation, and the others then throw its error. A rank that is cancelled does not wait
// for the others to get there: it sounds an alarm, which cancels them too.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/base/buffer.hpp"
#include "core/base/cancellation.hpp"
#include "core/base/error.hpp"
#include "core/base/machine.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

class Transport;

/// Rows grouped by the rank that they go to, or come from.
template <class T>
struct Parcels {
  Buffer<T> rows;
  std::vector<Index> counts;
};

class Communicator {
 public:
  enum class Reduction { kSum, kMax };

  /// Messages under way. Its destructor waits for them.
  class Transfer {
   public:
    Transfer();
    Transfer(Transfer&& other) noexcept;
    Transfer& operator=(Transfer&& other) noexcept;
    ~Transfer();

    /// Lets MPI move data; for the calling thread, between pieces of other work.
    void poll();
    void wait();

   private:
    friend Communicator;
    struct Requests;
    std::unique_ptr<Requests> requests_;
  };

  /// A rank that waits for the others keeps asking whether it is cancelled.
  explicit Communicator(Cancellation* cancellation = nullptr);
  ~Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  /// Switches to a duplicate of the communicator with this Fortran handle. Collective.
  void attach(Index fortran_handle);

  int rank() const { return rank_; }
  int size() const { return size_; }
  const Neighbours& neighbours() const { return neighbours_; }
  /// False if the host started MPI with MPI_THREAD_SINGLE.
  bool allows_threads() const;
  Index bytes_sent() const { return bytes_sent_; }
  Index messages() const { return messages_; }

  /// Whether any rank is known to want the collective call in progress to stop. It does not wait.
  bool spread_cancellation(bool this_rank_wants_it);

  /// Throws the error of the first rank that has failed, if any.
  void agree() { begin(Operation::kAgree); }
  /// Tells the others of this rank's failure, unless it came from one of them.
  void announce(ddf_status status, const char* message) noexcept;

  /// In place, with the same bits on every rank.
  void reduce(std::span<double> values, Reduction reduction);
  double sum(double value) { return reduce_one(value, Reduction::kSum); }
  double max(double value) { return reduce_one(value, Reduction::kMax); }

  /// From rank 0, into arrays of the same size.
  void broadcast(std::span<std::byte> bytes);
  /// Throws if a line "name = value" is not the same on all ranks.
  void require_same(const std::string& lines);

  /// Given how many rows go to each rank, how many come from each.
  std::vector<Index> exchange_counts(std::span<const Index> send_counts);
  Transfer start_exchange(const void* send, std::span<const Index> send_counts, void* receive,
                          std::span<const Index> receive_counts, Index row_bytes);

  template <class T>
  Transfer start_exchange(const Parcels<T>& out, Parcels<T>& in) {
    in.counts = exchange_counts(out.counts);
    in.rows.resize(total(in.counts));
    return start_exchange(out.rows.data(), out.counts, in.rows.data(), in.counts, sizeof(T));
  }
  template <class T>
  Parcels<T> exchange(const Parcels<T>& out) {
    Parcels<T> in;
    start_exchange(out, in).wait();
    return in;
  }

  /// Every rank's rows, on every rank. For short summaries only.
  template <class T>
  Parcels<T> gather(std::span<const T> mine) {
    Parcels<T> all{{}, exchange_counts(std::vector<Index>(size_, std::ssize(mine)))};
    all.rows.resize(total(all.counts));
    gather_bytes(std::as_bytes(mine), all.rows.data(), all.counts, sizeof(T));
    return all;
  }

  static Index total(std::span<const Index> counts);

 private:
  enum class Operation { kAgree, kSum, kMax, kBroadcast, kCompare, kCounts, kExchange, kGather };

  /// Throws if a rank has failed, or has come with another operation or size. Returns whether all
  /// have the same detail.
  bool begin(Operation operation, Index size = 0, Index detail = 0);
  double reduce_one(double value, Reduction reduction) {
    reduce({&value, 1}, reduction);
    return value;
  }
  void gather_bytes(std::span<const std::byte> mine, void* all, std::span<const Index> counts,
                    Index row_bytes);
  void count_collective(Index bytes);

  std::unique_ptr<Transport> transport_;
  Neighbours neighbours_;
  Cancellation* cancellation_;
  int rank_ = 0;
  int size_ = 1;
  bool failure_is_shared_ = false;
  Index bytes_sent_ = 0;
  Index messages_ = 0;
};

}  // namespace ddforce
