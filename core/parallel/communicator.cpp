#include "core/parallel/communicator.hpp"

#include <bit>
#include <climits>
#include <cstring>
#include <numeric>

#include "core/base/names.hpp"

#ifdef DDFORCE_WITH_MPI
#include "core/parallel/mpi_transport.hpp"
#else
#include "core/parallel/no_transport.hpp"
#endif

namespace ddforce {
namespace {

/// MPI counts in int, so longer arrays go in parts.
constexpr Index kLongestMessage = Index{1} << 30;

struct Verdict {
  ddf_status status = DDF_OK;
  std::array<char, 1020> message{};
};

/// What the ranks learn of each other before an operation.
struct RollCall {
  int first_failure;  ///< a rank, or their number if none has failed
  bool same_operation;
  bool same_detail;
};

/// If any rank has failed, every rank gets the verdict of the first.
RollCall call_roll(const Transport& transport, const Meanwhile& meanwhile, Verdict& verdict,
                   Index operation, Index detail) {
  std::array<Index, 5> least{verdict.status == DDF_OK ? transport.size() : transport.rank(),
                             operation, -operation, detail, -detail};
  transport.minimum(least.data(), static_cast<int>(least.size()), [&](const auto& is_done) {
    work_until(is_done, meanwhile);
    nap_until(is_done);
  });
  const auto first = static_cast<int>(least[0]);
  if (first < transport.size()) transport.broadcast(&verdict, sizeof(verdict), first);
  return {first, least[1] == -least[2], least[3] == -least[4]};
}

}  // namespace

struct Communicator::Handle : Transport {
  using Transport::Transport;
};
struct Communicator::Transfer::Requests : Transport::Requests {
  const Meanwhile* meanwhile = nullptr;
};

Communicator::Transfer::Transfer() = default;
Communicator::Transfer::Transfer(Transfer&& other) noexcept = default;
Communicator::Transfer& Communicator::Transfer::operator=(Transfer&& other) noexcept = default;
Communicator::Transfer::~Transfer() = default;

void Communicator::Transfer::poll() {
  if (requests_) requests_->poll();
}
void Communicator::Transfer::wait() {
  if (requests_) work_until([this] { return requests_->poll(); }, *requests_->meanwhile);
  requests_.reset();
}

Communicator::Communicator() = default;
Communicator::~Communicator() = default;

void Communicator::attach(Index fortran_handle) {
  handle_ = std::make_unique<Handle>(fortran_handle);
  rank_ = handle_->rank();
  size_ = handle_->size();
}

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
  Verdict verdict;
  const RollCall roll =
      call_roll(*handle_, meanwhile_, verdict, size << 8 | static_cast<Index>(operation), detail);
  count_collective(5 * sizeof(Index));
  if (roll.first_failure == size_ && roll.same_operation) return roll.same_detail;
  failure_is_shared_ = true;
  if (roll.first_failure < size_) {
    throw Error(verdict.status, "on rank ", roll.first_failure, ": ", verdict.message.data());
  }
  throw Error(DDF_INVALID_ARGUMENT, "the ranks are out of step: all must make the same collective ",
              "calls in the same order, with the same plugins");
}

void Communicator::announce(ddf_status status, const char* message) noexcept {
  if (std::exchange(failure_is_shared_, false) || size_ == 1) return;
  Verdict verdict{status};
  std::string_view(message).copy(verdict.message.data(), verdict.message.size() - 1);
  call_roll(*handle_, nullptr, verdict, 0, 0);
}

void Communicator::reduce(std::span<double> values, Reduction reduction) {
  if (size_ == 1) return;
  begin(reduction == Reduction::kSum ? Operation::kSum : Operation::kMax, std::ssize(values));
  handle_->reduce(values.data(), static_cast<int>(values.size()), reduction == Reduction::kSum);
  count_collective(static_cast<Index>(values.size_bytes()));
}

void Communicator::broadcast(std::span<std::byte> bytes) {
  if (size_ == 1) return;
  begin(Operation::kBroadcast, std::ssize(bytes));
  for (Index first = 0; first < std::ssize(bytes); first += kLongestMessage) {
    const Index length = std::min(kLongestMessage, std::ssize(bytes) - first);
    handle_->broadcast(&bytes[first], static_cast<int>(length), 0);
    count_collective(length);
  }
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
  handle_->transpose(send_counts.data(), receive_counts.data());
  count_collective(static_cast<Index>(send_counts.size_bytes()));
  return receive_counts;
}

Communicator::Transfer Communicator::start_exchange(const void* send,
                                                    std::span<const Index> send_counts,
                                                    void* receive,
                                                    std::span<const Index> receive_counts,
                                                    Index row_bytes) {
  Transfer transfer;
  transfer.requests_ = std::make_unique<Transfer::Requests>();
  transfer.requests_->meanwhile = &meanwhile_;
  const Index bytes = (total(send_counts) + total(receive_counts)) * row_bytes;
  transfer.requests_->reserve(Index{2} * size_ + bytes / kLongestMessage);
  begin(Operation::kExchange, row_bytes);

  const auto* out = static_cast<const std::byte*>(send);
  auto* in = static_cast<std::byte*>(receive);
  std::span<const std::byte> kept;
  std::byte* kept_place = nullptr;
  for (int other = 0; other < size_; ++other) {
    const Index out_bytes = send_counts[other] * row_bytes;
    const Index in_bytes = receive_counts[other] * row_bytes;
    if (other == rank_) {
      kept = {out, static_cast<std::size_t>(out_bytes)};
      kept_place = in;
    }
    for (Index at = 0; other != rank_ && at < std::max(in_bytes, out_bytes);
         at += kLongestMessage) {
      const auto part = [at](Index all) {
        return static_cast<int>(std::min(kLongestMessage, all - at));
      };
      if (at < in_bytes) handle_->receive(in + at, part(in_bytes), other, *transfer.requests_);
      if (at >= out_bytes) continue;
      handle_->send(out + at, part(out_bytes), other, *transfer.requests_);
      bytes_sent_ += part(out_bytes);
      ++messages_;
    }
    out += out_bytes;
    in += in_bytes;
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
  handle_->gather(mine.data(), all, lengths.data(), starts.data());
  count_collective(total(counts) * row_bytes);
}

}  // namespace ddforce
