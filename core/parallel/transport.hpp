// One MPI communicator, whose calls throw when they fail. Communicator and the command build on it.
//
// A failure inside MPI, which it reports if the host chose MPI_ERRORS_RETURN, is of two kinds:
//  - A blocking collective leaves nothing under way. The ranks can tell each other of its failure
//    as of any other, and carry on.
//  - If a message or a non-blocking collective fails, other ranks wait for something that will
//    never come. So this rank gives the communicator up, and sends each of them an empty message
//    with a tag of its own. Ranks look for that while they wait, and then give up too. All later
//    calls throw.
#pragma once

#include <sys/types.h>

#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"
#include "core/parallel/mpi/module.hpp"

namespace ddforce {

class Transport {
 public:
  /// Messages under way. The destructor waits for them; if that fails, it withdraws them.
  class Messages {
   public:
    explicit Messages(Transport& transport) : transport_(transport) {}
    Messages(const Messages&) = delete;
    Messages& operator=(const Messages&) = delete;
    ~Messages();

    /// After this, so many messages of so many bytes in all can start without allocating.
    void reserve(Index messages, Index bytes);
    /// Returns how many parts the message went in.
    Index send(std::span<const std::byte> data, int to);
    void receive(std::span<std::byte> data, int from);
    /// Lets MPI move data, and returns whether all messages are complete.
    bool poll();
    void wait();

   private:
    struct Request {
      mpi::Handle handle = 0;
      bool is_receive = false;
    };
    void withdraw() noexcept;

    Transport& transport_;
    std::vector<Request> requests_;
  };

  /// MPI counts in int, so longer arrays go in parts.
  static constexpr Index kLongestMessage = Index{1} << 30;

  /// A duplicate of the communicator with this Fortran handle. Collective.
  Transport(const mpi::Module& mpi, Index fortran_handle);
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  ~Transport();

  /// Those of the ranks that share this one's memory. Collective.
  std::unique_ptr<Transport> on_this_node();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool allows_threads() const { return allows_threads_; }

  /// Throws if this thread may not call MPI now, or if the communicator was given up.
  void require_usable() const;
  /// The failure of an MPI call that the other ranks may not know of yet.
  const std::optional<Error>& failure() const { return failure_; }
  void forget_failure() { failure_.reset(); }
  void give_up() noexcept;

  // The alarm reaches ranks that are busy computing. Each rank that hears it sounds it too, to the
  // ranks 1, 2, 4, ... after it, so that all hear it within log2(size) steps.
  void sound_alarm();
  bool has_sounded_alarm() const { return has_sounded_; }
  bool hears_alarm();
  /// Leaves no alarm under way, whether or not any has sounded. Collective.
  void reset_alarm();

  // Blocking collectives, for ranks that are known to have come.
  void reduce(std::span<double> values, bool add);
  void broadcast(std::span<std::byte> bytes, int root);
  void transpose(const Index* out, Index* in);
  void gather(const void* mine, void* all, const int* lengths, const int* starts);

  // Collectives on a small value, for ranks that may come at very different times, or never.
  // wait(is_done) must poll until it is done, or throw.
  template <std::size_t kCount>
  void minimum(std::array<Index, kCount>& values, const auto& wait) {
    on_copy_of(values, wait, "MPI_Iallreduce", [&](void* copy, mpi::Handle* request) {
      return mpi_.start_minimum(ranks_, static_cast<Index*>(copy), kCount, request);
    });
  }
  template <class Value>
  void share(Value& value, int root, const auto& wait) {
    on_copy_of(value, wait, "MPI_Ibcast", [&](void* copy, mpi::Handle* request) {
      return mpi_.start_broadcast(ranks_, copy, sizeof(Value), root, request);
    });
  }

 private:
  /// A collective cannot be withdrawn, and MPI may write to its data at any later time. So it works
  /// on this, which is never freed once the communicator is given up.
  using Scratch = std::array<Index, 128>;

  explicit Transport(const mpi::Module& mpi) : mpi_(mpi) {}
  void adopt(mpi::Handle ranks);

  template <class Value>
  void on_copy_of(Value& value, const auto& wait, const char* call, const auto& start) {
    static_assert(sizeof(Value) <= sizeof(Scratch) && std::is_trivially_copyable_v<Value>);
    require_usable();
    std::memcpy(scratch_->data(), &value, sizeof(Value));
    mpi::Handle request = 0;
    check_or_give_up(start(scratch_->data(), &request), call);
    wait([&] { return is_done(request); });
    std::memcpy(static_cast<void*>(&value), scratch_->data(), sizeof(Value));
  }

  /// Throws if the request has failed, or if another rank has given up.
  bool is_done(mpi::Handle& request);
  void check(mpi::Code code, const char* call);
  void check_or_give_up(mpi::Code code, const char* call);

  const mpi::Module& mpi_;
  mpi::Handle ranks_ = 0;
  int rank_ = 0;
  int size_ = 1;
  bool allows_threads_ = false;
  pid_t process_ = 0;  ///< that made the communicator; zero until it is made
  std::unique_ptr<Scratch> scratch_ = std::make_unique<Scratch>();
  std::optional<Error> failure_;
  bool has_given_up_ = false;
  bool has_sounded_ = false;
  unsigned polls_ = 0;
};

}  // namespace ddforce
