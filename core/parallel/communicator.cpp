#include "core/parallel/communicator.hpp"

#include <bit>
#include <climits>
#include <cstring>
#include <numeric>

#include "core/base/names.hpp"
#include "core/base/waiting.hpp"
#include "core/parallel/mpi/loader.hpp"
#include "core/parallel/transport.hpp"

namespace ddforce {
namespace {

struct Verdict {
  ddf_status status = DDF_OK;
  std::array<char, 1020> message{};

  static Verdict of(ddf_status status, std::string_view message) {
    Verdict verdict{status};
    message.copy(verdict.message.data(), verdict.message.size() - 1);
    return verdict;
  }
  [[noreturn]] void raise(int rank) const {
    throw Error(status, "on rank ", rank, ": ", message.data());
  }
};

/// What the ranks learn of each other before an operation.
struct RollCall {
  int first_failure;  ///< a rank, or their number if none has failed
  bool same_operation;
  bool same_detail;
};

/// If any rank has failed, every rank gets the verdict of the first.
RollCall call_roll(Transport& transport, Cancellation* cancellation, Verdict& verdict,
                   Index operation, Index detail) {
  using namespace std::chrono_literals;
  // After a blocking collective has failed here, the others may be held inside it for ever.
  const auto deadline =
      transport.failure() ? std::chrono::steady_clock::now() + 5s : Deadline::max();
  const auto wait = [&](const auto& is_done) {
    // A cancelled rank must still finish the roll call. Asking is enough to sound the alarm.
    const auto poll = [&] {
      if (cancellation != nullptr) cancellation->is_cancelled();
      return is_done();
    };
    if (nap_until(poll, deadline)) return;
    transport.give_up();
    transport.require_usable();
  };
  std::array<Index, 5> least{verdict.status == DDF_OK ? transport.size() : transport.rank(),
                             operation, -operation, detail, -detail};
  transport.minimum(least, wait);
  const auto first = static_cast<int>(least[0]);
  if (first < transport.size()) transport.share(verdict, first, wait);
  transport.forget_failure();
  return {first, least[1] == -least[2], least[3] == -least[4]};
}

/// Runs a step that may fail on some ranks only, and throws on all if it does.
void on_all_or_none(Transport& transport, const auto& step) {
  Verdict verdict;
  catch_errors(step, [&](ddf_status status, const char* message) {
    verdict = Verdict::of(status, message);
    return status;
  });
  const int first = call_roll(transport, nullptr, verdict, 0, 0).first_failure;
  if (first < transport.size()) verdict.raise(first);
}

Neighbours find_neighbours(Transport& transport) {
  if (transport.size() == 1) return {};
  const CpuSet mine = allowed_cpus();
  std::unique_ptr<Transport> node;
  std::vector<CpuSet> all;
  std::vector<int> lengths;
  std::vector<int> starts;
  on_all_or_none(transport, [&] {
    node = transport.on_this_node();
    all.resize(node->size());
    lengths.assign(node->size(), sizeof(CpuSet));
    std::exclusive_scan(lengths.begin(), lengths.end(), std::back_inserter(starts), 0);
  });
  on_all_or_none(transport,
                 [&] { node->gather(&mine, all.data(), lengths.data(), starts.data()); });
  return Neighbours::among(all, mine);
}

}  // namespace

struct Communicator::Transfer::Requests : Transport::Messages {
  using Messages::Messages;
};

Communicator::Transfer::Transfer() = default;
Communicator::Transfer::Transfer(Transfer&& other) noexcept = default;
Communicator::Transfer& Communicator::Transfer::operator=(Transfer&& other) noexcept = default;
Communicator::Transfer::~Transfer() = default;

void Communicator::Transfer::poll() {
  if (requests_) requests_->poll();
}
void Communicator::Transfer::wait() {
  const std::unique_ptr<Requests> requests = std::move(requests_);
  if (requests) requests->wait();
}

Communicator::Communicator(Cancellation* cancellation) : cancellation_(cancellation) {}
Communicator::~Communicator() = default;

void Communicator::attach(Index fortran_handle) {
  auto transport = std::make_unique<Transport>(mpi::load_module(), fortran_handle);
  neighbours_ = find_neighbours(*transport);
  transport_ = std::move(transport);
  rank_ = transport_->rank();
  size_ = transport_->size();
  failure_is_shared_ = false;
}

bool Communicator::allows_threads() const { return !transport_ || transport_->allows_threads(); }

Index Communicator::total(std::span<const Index> counts) {
  return std::reduce(counts.begin(), counts.end());
}

// A collective is counted as the log2(size) messages that each rank sends in a butterfly.
void Communicator::count_collective(Index bytes) {
  messages_ += static_cast<Index>(std::bit_width(static_cast<unsigned>(size_ - 1)));
  bytes_sent_ += bytes;
}

bool Communicator::begin(Operation operation, Index size, Index detail) {
  if (size_ == 1) return true;
  // A plugin may have ignored a failed exchange, but its data must not reach a result.
  transport_->require_usable();
  if (transport_->failure()) throw Error(*transport_->failure());
  if (transport_->has_sounded_alarm()) Cancellation::raise();
  Verdict verdict;
  const RollCall roll = call_roll(*transport_, cancellation_, verdict,
                                  size << 8 | static_cast<Index>(operation), detail);
  count_collective(5 * sizeof(Index));
  if (roll.first_failure == size_ && roll.same_operation) return roll.same_detail;
  failure_is_shared_ = true;
  transport_->reset_alarm();
  if (roll.first_failure < size_) verdict.raise(roll.first_failure);
  throw Error(DDF_INVALID_ARGUMENT, "the ranks are out of step: all must make the same collective ",
              "calls in the same order, with the same plugins");
}

void Communicator::announce(ddf_status status, const char* message) noexcept {
  if (std::exchange(failure_is_shared_, false) || size_ == 1) return;
  Verdict verdict = Verdict::of(status, message);
  // If this fails too, the transport has given up, and the others learn of that instead.
  catch_errors(
      [&] {
        call_roll(*transport_, nullptr, verdict, 0, 0);
        transport_->reset_alarm();
      },
      [](ddf_status second, const char* /*reason*/) { return second; });
}

bool Communicator::spread_cancellation(bool this_rank_wants_it) {
  if (size_ == 1) return this_rank_wants_it;
  if (failure_is_shared_) return false;  // the call is ending anyway, and its alarm has been reset
  const bool stops = transport_->hears_alarm() || this_rank_wants_it;
  if (stops) transport_->sound_alarm();
  return stops;
}

void Communicator::reduce(std::span<double> values, Reduction reduction) {
  if (size_ == 1) return;
  begin(reduction == Reduction::kSum ? Operation::kSum : Operation::kMax, std::ssize(values));
  transport_->reduce(values, reduction == Reduction::kSum);
  count_collective(static_cast<Index>(values.size_bytes()));
}

void Communicator::broadcast(std::span<std::byte> bytes) {
  if (size_ == 1) return;
  begin(Operation::kBroadcast, std::ssize(bytes));
  transport_->broadcast(bytes, 0);
  count_collective(std::ssize(bytes));
}

void Communicator::require_same(const std::string& lines) {
  const auto digest = static_cast<Index>(std::hash<std::string>{}(lines) >> 1);
  if (begin(Operation::kCompare, 0, digest)) return;
  std::string first = lines;
  first.resize(static_cast<std::size_t>(max(rank_ == 0 ? static_cast<double>(lines.size()) : 0)));
  broadcast(std::as_writable_bytes(std::span(first)));
  const auto only_in = [](const std::string& these, const std::string& those) {
    std::vector<std::string> rest = split(these, "\n");
    for (const std::string& line : split(those, "\n")) std::erase(rest, line);
    return rest;
  };
  const auto here = only_in(lines, first);
  const auto there = only_in(first, lines);
  if (here.empty() && there.empty()) return;
  throw Error(DDF_INVALID_ARGUMENT, "the settings differ between ranks: rank ", rank_, " has ",
              here.empty() ? "nothing" : join(here), " where rank 0 has ",
              there.empty() ? "nothing" : join(there));
}

std::vector<Index> Communicator::exchange_counts(std::span<const Index> send_counts) {
  std::vector<Index> receive_counts(send_counts.begin(), send_counts.end());
  if (size_ == 1) return receive_counts;
  begin(Operation::kCounts);
  transport_->transpose(send_counts.data(), receive_counts.data());
  count_collective(static_cast<Index>(send_counts.size_bytes()));
  return receive_counts;
}

Communicator::Transfer Communicator::start_exchange(const void* send,
                                                    std::span<const Index> send_counts,
                                                    void* receive,
                                                    std::span<const Index> receive_counts,
                                                    Index row_bytes) {
  Transfer transfer;
  if (size_ > 1) {
    transfer.requests_ = std::make_unique<Transfer::Requests>(*transport_);
    transfer.requests_->reserve(Index{2} * size_,
                                (total(send_counts) + total(receive_counts)) * row_bytes);
  }
  begin(Operation::kExchange, row_bytes);

  const auto* out = static_cast<const std::byte*>(send);
  auto* in = static_cast<std::byte*>(receive);
  std::span<const std::byte> kept;
  std::byte* kept_place = nullptr;
  for (int other = 0; other < size_; ++other) {
    const std::span outgoing(out, send_counts[other] * row_bytes);
    const std::span incoming(in, receive_counts[other] * row_bytes);
    if (other == rank_) {
      kept = outgoing;
      kept_place = in;
    } else {
      transfer.requests_->receive(incoming, other);
      messages_ += transfer.requests_->send(outgoing, other);
      bytes_sent_ += std::ssize(outgoing);
    }
    out += outgoing.size();
    in += incoming.size();
  }
  std::ranges::copy(kept, kept_place);
  return transfer;
}

void Communicator::gather_bytes(std::span<const std::byte> mine, void* all,
                                std::span<const Index> counts, Index row_bytes) {
  if (size_ == 1) {
    std::ranges::copy(mine, static_cast<std::byte*>(all));
    return;
  }
  if (total(counts) * row_bytes > INT_MAX) {
    throw Error(DDF_LIMIT_EXCEEDED, "more than 2 GB would have to go to every rank");
  }
  std::vector<int> lengths(size_);
  std::vector<int> starts(size_);
  for (int other = 0; other < size_; ++other) {
    lengths[other] = static_cast<int>(counts[other] * row_bytes);
  }
  std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
  begin(Operation::kGather, row_bytes);
  transport_->gather(mine.data(), all, lengths.data(), starts.data());
  count_collective(total(counts) * row_bytes);
}

}  // namespace ddforce
