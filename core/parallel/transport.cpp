#include "core/parallel/transport.hpp"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/base/waiting.hpp"

namespace ddforce {
namespace {

constexpr int kDataTag = 0;
constexpr int kGiveUpTag = 1;
constexpr int kAlarmTag = 2;

/// A waiting rank looks for one that has given up once in so many polls.
constexpr unsigned kPollsPerProbe = 64;

constexpr const char* kRemedy = "; the communicator is unusable until it is set again";

void require_allowed(const mpi::Module& mpi) {
  const mpi::Use use = mpi.use();
  if (use == mpi::Use::kNotRunning) {
    throw Error(DDF_NOT_READY, "MPI is not running: a communicator serves only between MPI_Init ",
                "and MPI_Finalize");
  }
  if (use == mpi::Use::kWrongThread) {
    throw Error(DDF_UNSUPPORTED, "only the thread that started MPI may call it: make this call ",
                "there, or ask MPI_Init_thread for MPI_THREAD_SERIALIZED");
  }
}

/// Calls pass(data, bytes) for each part of a message.
template <class Byte>
void for_each_part(std::span<Byte> data, const auto& pass) {
  for (Index at = 0; at < std::ssize(data); at += Transport::kLongestMessage) {
    pass(&data[at], static_cast<int>(std::min(Transport::kLongestMessage, std::ssize(data) - at)));
  }
}

}  // namespace

// ---- The communicator ---------------------------------------------------------------------------

Transport::Transport(const mpi::Module& mpi, Index fortran_handle) : Transport(mpi) {
  require_allowed(mpi_);
  mpi::Handle given = 0;
  const mpi::Kind kind = mpi_.look_up(fortran_handle, &given);
  if (kind == mpi::Kind::kInvalid) {
    throw Error(DDF_INVALID_ARGUMENT, fortran_handle,
                " is not the Fortran handle of a communicator");
  }
  if (kind == mpi::Kind::kIntercommunicator) {
    throw Error(DDF_INVALID_ARGUMENT, "expected a communicator of one group of ranks, got an ",
                "intercommunicator; MPI_Intercomm_merge joins its two groups");
  }
  mpi::Handle copy = 0;
  check(mpi_.duplicate(given, &copy), "MPI_Comm_dup");
  adopt(copy);
}

std::unique_ptr<Transport> Transport::on_this_node() {
  mpi::Handle ranks = 0;
  check(mpi_.split_by_node(ranks_, &ranks), "MPI_Comm_split_type");
  std::unique_ptr<Transport> node(new Transport(mpi_));
  node->adopt(ranks);
  return node;
}

void Transport::adopt(mpi::Handle ranks) {
  ranks_ = ranks;
  process_ = getpid();
  allows_threads_ = mpi_.allows_threads();
  check(mpi_.place(ranks_, &rank_, &size_), "MPI_Comm_size");
}

// A communicator that was given up is not freed, or its stray messages could turn up in a new one.
Transport::~Transport() {
  if (has_given_up_) {
    [[maybe_unused]] const Scratch* left_to_mpi = scratch_.release();
  } else if (process_ == getpid() && mpi_.use() == mpi::Use::kAllowed) {
    mpi_.free(ranks_);
  }
}

// ---- Failures -----------------------------------------------------------------------------------

void Transport::require_usable() const {
  if (process_ != getpid()) {
    throw Error(DDF_UNSUPPORTED, "a forked process cannot use the communicator of its parent");
  }
  require_allowed(mpi_);
  if (has_given_up_)
    throw Error(DDF_IO_FAILURE, failure_ ? failure_->what() : "MPI failed", kRemedy);
}

void Transport::check(mpi::Code code, const char* call) {
  if (code == 0) return;
  std::array<char, 256> reason{};
  mpi_.describe(code, reason.data(), reason.size());
  std::ranges::replace(reason, '\n', ' ');
  failure_.emplace(DDF_IO_FAILURE, call, " failed: ", reason.data());
  throw Error(*failure_);
}

void Transport::check_or_give_up(mpi::Code code, const char* call) {
  if (code == 0) return;
  give_up();
  try {
    check(code, call);
  } catch (const Error& error) {
    throw Error(error.status(), error.what(), kRemedy);
  }
}

void Transport::give_up() noexcept {
  if (std::exchange(has_given_up_, true)) return;
  for (int other = 0; other < size_; ++other) {
    mpi::Handle request = 0;
    if (other != rank_ && mpi_.start_send(ranks_, nullptr, 0, other, kGiveUpTag, &request) == 0) {
      mpi_.forget(&request);
    }
  }
}

bool Transport::is_done(mpi::Handle& request) {
  bool done = false;
  check_or_give_up(mpi_.test(&request, &done), "MPI_Test");
  if (done || ++polls_ % kPollsPerProbe != 0) return done;
  int quitter = -1;
  check_or_give_up(mpi_.probe(ranks_, kGiveUpTag, &quitter), "MPI_Iprobe");
  if (quitter < 0) return false;
  has_given_up_ = true;
  failure_.emplace(DDF_IO_FAILURE, "on rank ", quitter, ": a call of MPI failed");
  throw Error(DDF_IO_FAILURE, failure_->what(), kRemedy);
}

// ---- The alarm ----------------------------------------------------------------------------------

void Transport::sound_alarm() {
  if (std::exchange(has_sounded_, true)) return;
  for (int step = 1; step < size_; step *= 2) {
    mpi::Handle request = 0;
    check_or_give_up(
        mpi_.start_send(ranks_, nullptr, 0, (rank_ + step) % size_, kAlarmTag, &request),
        "MPI_Isend");
    mpi_.forget(&request);
  }
}

bool Transport::hears_alarm() {
  require_usable();
  int from = -1;
  check_or_give_up(mpi_.probe(ranks_, kAlarmTag, &from), "MPI_Iprobe");
  return from >= 0;
}

// Once every rank has sounded, each knows which messages it has to take.
void Transport::reset_alarm() {
  sound_alarm();
  has_sounded_ = false;
  for (int step = 1; step < size_; step *= 2) {
    mpi::Handle request = 0;
    check_or_give_up(
        mpi_.start_receive(ranks_, nullptr, 0, (rank_ + size_ - step) % size_, kAlarmTag, &request),
        "MPI_Irecv");
    nap_until([&] { return is_done(request); });
  }
}

// ---- Blocking collectives -----------------------------------------------------------------------

void Transport::reduce(std::span<double> values, bool add) {
  check(mpi_.reduce(ranks_, values.data(), static_cast<int>(values.size()), add), "MPI_Allreduce");
}

// Every part is sent whatever became of the others, as the other ranks expect it.
void Transport::broadcast(std::span<std::byte> bytes, int root) {
  mpi::Code failed = 0;
  for_each_part(bytes, [&](std::byte* part, int length) {
    if (const mpi::Code code = mpi_.broadcast(ranks_, part, length, root)) failed = code;
  });
  check(failed, "MPI_Bcast");
}

void Transport::transpose(const Index* out, Index* in) {
  check(mpi_.transpose(ranks_, out, in), "MPI_Alltoall");
}

void Transport::gather(const void* mine, void* all, const int* lengths, const int* starts) {
  check(mpi_.gather(ranks_, mine, lengths[rank_], all, lengths, starts), "MPI_Allgatherv");
}

// ---- Messages -----------------------------------------------------------------------------------

Transport::Messages::~Messages() {
  catch_errors([this] { wait(); }, [](ddf_status status, const char* /*kept*/) { return status; });
  withdraw();
}

void Transport::Messages::reserve(Index messages, Index bytes) {
  requests_.reserve(messages + bytes / kLongestMessage);
}

Index Transport::Messages::send(std::span<const std::byte> data, int to) {
  const Index before = std::ssize(requests_);
  for_each_part(data, [&](const std::byte* part, int bytes) {
    Request request;
    transport_.check_or_give_up(
        transport_.mpi_.start_send(transport_.ranks_, part, bytes, to, kDataTag, &request.handle),
        "MPI_Isend");
    requests_.push_back(request);
  });
  return std::ssize(requests_) - before;
}

void Transport::Messages::receive(std::span<std::byte> data, int from) {
  for_each_part(data, [&](std::byte* part, int bytes) {
    Request request{.is_receive = true};
    transport_.check_or_give_up(transport_.mpi_.start_receive(transport_.ranks_, part, bytes, from,
                                                              kDataTag, &request.handle),
                                "MPI_Irecv");
    requests_.push_back(request);
  });
}

// Testing any one request makes MPI work on all.
bool Transport::Messages::poll() {
  if (transport_.has_given_up_) transport_.require_usable();
  while (!requests_.empty() && transport_.is_done(requests_.back().handle)) requests_.pop_back();
  return requests_.empty();
}

void Transport::Messages::wait() {
  while (!poll()) {
  }
}

// The buffers are about to be freed, so messages that have begun to move get time to end. A send
// cannot be cancelled; one that is still there after that time has no receiver, and is not read.
void Transport::Messages::withdraw() noexcept {
  using namespace std::chrono_literals;
  const mpi::Module& mpi = transport_.mpi_;
  for (Request& request : requests_) {
    if (request.is_receive) mpi.cancel(&request.handle);
  }
  const auto deadline = std::chrono::steady_clock::now() + 1s;
  for (Request& request : requests_) {
    bool done = false;
    while (mpi.test(&request.handle, &done) == 0 && !done &&
           std::chrono::steady_clock::now() < deadline) {
    }
    mpi.forget(&request.handle);
  }
}

}  // namespace ddforce
