// Whole evaluations of a network, and their error as the option "tol" defines it.
#pragma once

#include <limits>

#include "tools/client/context.hpp"

namespace ddforce::tools {

using Settings = std::map<std::string, std::string>;

/// Both, and where they name the same option, the second.
Settings with(const Settings& base, Settings changes);

class Evaluator : public Context {
 public:
  explicit Evaluator(const Settings& settings);
  Evaluator(const Settings& settings, const Network& network);

  /// Hands over the network, and its box if it has one.
  void load(const Network& network);
  std::vector<Vec3> forces();
  std::vector<Stress> stress_at(const std::vector<Vec3>& points);
  /// An option or a result.
  double number(const char* name);

 private:
  Index node_count_ = 0;
};

/// What `tol` bounds: the larger of the root mean square error and a twentieth of the worst row's,
/// over the root mean square exact row, or over `floor` if that is larger. A NaN gives infinity.
template <class Row>
double relative_error(const std::vector<Row>& found, const std::vector<Row>& exact,
                      double floor = 0) {
  double misses = 0;
  double worst = 0;
  double sizes = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    const double miss = norm_squared(found.at(i) - exact[i]);
    misses += miss;
    worst = std::max(worst, miss);
    sizes += norm_squared(exact[i]);
  }
  if (!std::isfinite(misses)) return std::numeric_limits<double>::infinity();
  if (misses == 0) return 0;
  const auto count = static_cast<double>(exact.size());
  return std::sqrt(std::max(misses / count, worst / 400) / std::max(sizes / count, floor * floor));
}

/// The length of the sum of the forces, over the sum of their lengths.
double imbalance(const std::vector<Vec3>& forces);

/// From a segment's first node to the nearest image of its second.
Vec3 line_of(const Network& network, Index segment);

/// The same lines, with each segment cut at this fraction of its length. Old nodes keep their rows.
Network cut_segments(const Network& network, double fraction);

/// Points spread evenly, but on no lattice, over the network's box.
std::vector<Vec3> scattered_points(const Network& network, Index count);

}  // namespace ddforce::tools
