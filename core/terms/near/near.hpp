// The term `near`: all that is left of the sum between pieces that are near each other.
//
// One search finds two kinds of pair.
//   - Close pairs are too close for their Gauss points. The other terms have summed those points
//     like any others, so such a pair adds its exact integral, less what they gave for it.
//   - With a mesh method, the pairs within the cutoff add what the mesh leaves of the kernel.
//
// There are two ways to sum them, with the same result. Segments as targets go pair by pair, each
// pair once for both its members. Points as targets go a leaf at a time through the kernel's sum
// over points, as do all targets if the kernel has no function for pairs.
#pragma once

#include "core/pairs/pair_search.hpp"
#include "core/terms/term.hpp"

namespace ddforce::near {

struct Counts {
  Index close = 0;   ///< pairs of pieces,
  Index points = 0;  ///< and of points; a pair that is taken for both its members counts twice
  double work = 0;

  Counts& operator+=(const Counts& other) {
    return *this = {close + other.close, points + other.points, work + other.work};
  }
};

/// One of the two ways. It keeps its arrays from one evaluation to the next.
class Summer {
 public:
  Summer() = default;
  Summer(const Summer&) = delete;
  Summer& operator=(const Summer&) = delete;
  virtual ~Summer() = default;

  /// For the batch's targets, and its sources or its ghosts. `split` is NULL without a mesh.
  virtual Counts add(const Job& job, const Batch& batch, const SegmentTree& sources,
                     SearchRule rule, const void* split, Sum& sum) = 0;
};

std::unique_ptr<Summer> sum_by_pairs(Services& services);
std::unique_ptr<Summer> sum_by_points(Services& services);

}  // namespace ddforce::near
