#include "tests/parallel/group.hpp"

#include <doctest/doctest.h>

#include <thread>

#include "core/base/hash.hpp"

namespace ddforce::tests {
namespace {

/// MPI's own barrier spins, and would take the cores from the ranks that work.
void sleep_until_all_come() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

Index owner_of(Index row, Index count, Index ranks, Deal deal) {
  switch (deal) {
    case Deal::kBlocks:
      return row * ranks / count;
    case Deal::kScattered:
      return static_cast<Index>(scramble(row) % ranks);
    case Deal::kEvenRanks:
      return row % ranks / 2 * 2;
    default:
      return ranks - 1;
  }
}

}  // namespace

Group Group::world() {
  Group group{MPI_COMM_WORLD};
  MPI_Comm_rank(MPI_COMM_WORLD, &group.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &group.size);
  return group;
}

std::vector<Index> Group::rows(Index count, Deal deal) const {
  std::vector<Index> mine;
  for (Index row = 0; row < count; ++row) {
    if (owner_of(row, count, size, deal) == rank) mine.push_back(row);
  }
  if (deal == Deal::kScattered) std::ranges::reverse(mine);
  return mine;
}

Numbers Group::collect(const std::vector<Index>& rows, const Numbers& mine, Index count,
                       Index width) const {
  Numbers all(count * width);
  for (Index i = 0; i < std::ssize(rows); ++i) {
    std::copy_n(&mine[i * width], width, &all[rows[i] * width]);
  }
  if (size > 1) {
    MPI_Allreduce(MPI_IN_PLACE, all.data(), static_cast<int>(all.size()), MPI_DOUBLE, MPI_SUM,
                  communicator);
  }
  return all;
}

double Group::sum(double value) const { return collect({0}, {value}, 1, 1)[0]; }

double Group::max(double value) const {
  return std::ranges::max(collect({rank}, {value}, size, 1));
}

void on_ranks(int size, const std::function<void(const Group&)>& work) {
  Group group{MPI_COMM_NULL, Group::world().rank, size};
  REQUIRE_MESSAGE(size <= Group::world().size, "this test needs more ranks");
  MPI_Comm_split(MPI_COMM_WORLD, group.rank < size ? 0 : MPI_UNDEFINED, 0, &group.communicator);
  if (group.rank < size) {
    INFO("rank ", group.rank, " of ", size);
    CHECK_NOTHROW(work(group));
    MPI_Comm_free(&group.communicator);
  }
  sleep_until_all_come();
}

Numbers serially(const std::function<Numbers(const Group&)>& work) {
  Numbers result;
  if (Group::world().rank == 0) CHECK_NOTHROW(result = work(Group{}));
  sleep_until_all_come();
  result.resize(static_cast<std::size_t>(Group::world().max(static_cast<double>(result.size()))));
  MPI_Bcast(result.data(), static_cast<int>(result.size()), MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return result;
}

double relative_difference(const Numbers& found, const Numbers& expected) {
  if (found.size() != expected.size()) return HUGE_VAL;
  double misses = 0;
  double squares = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    misses += square(found[i] - expected[i]);
    squares += square(expected[i]);
  }
  return std::sqrt(misses / squares);
}

}  // namespace ddforce::tests
