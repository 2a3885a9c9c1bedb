// Groups of the first few ranks, so that one launch tests every number of ranks.
#pragma once

#include <mpi.h>

#include <functional>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::tests {

using Numbers = std::vector<double>;

/// Which rank a host gives each row to.
enum class Deal {
  kBlocks,
  kScattered,  ///< at random, and in reverse order
  kEvenRanks,  ///< the odd ones get none
  kLastRank
};

struct Group {
  MPI_Comm communicator = MPI_COMM_NULL;
  int rank = 0;
  int size = 1;

  static Group world();

  bool is_last() const { return rank == size - 1; }
  /// Those of `count` rows that this rank gets.
  std::vector<Index> rows(Index count, Deal deal) const;
  /// All `count` rows in order, given `width` numbers for each of this rank's.
  Numbers collect(const std::vector<Index>& rows, const Numbers& mine, Index count,
                  Index width) const;
  double sum(double value) const;
  double max(double value) const;
};

/// Runs `work` on the first `size` ranks, while the others sleep.
void on_ranks(int size, const std::function<void(const Group&)>& work);

/// Runs `work` on the first rank, with no communicator, and gives every rank its result.
Numbers serially(const std::function<Numbers(const Group&)>& work);

/// In the 2-norm.
double relative_difference(const Numbers& found, const Numbers& expected);

}  // namespace ddforce::tests
