// A host program on a group of ranks. Its results are those of all ranks, in the network's order.
#pragma once

#include "tests/parallel/group.hpp"
#include "tools/client/context.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tests {

using Settings = std::map<std::string, std::string>;

constexpr double kTolerance = 1e-3;
/// What "far below the tolerance" means. Methods may work in single precision.
constexpr double kAgreement = kTolerance / 100;

inline double* array_of(std::vector<Vec3>& rows) { return reinterpret_cast<double*>(rows.data()); }

/// The two forces of each segment, side by side.
struct Ends {
  explicit Ends(std::size_t count) : first(count), second(count) {}
  Numbers numbers() const;

  std::vector<Vec3> first;
  std::vector<Vec3> second;
};

class Host : public tools::Context {
 public:
  /// Isotropic unless `settings` give a stiffness, at kTolerance, on one thread.
  Host(const Group& group, const tools::Network& network, Deal deal, const Settings& settings = {});

  Index count() const { return std::ssize(rows); }
  /// Gives the library p1, p2 and burgers.
  void hand_over();
  Numbers forces();
  Numbers collect(const Ends& ends) const;
  Numbers stress_at(const std::vector<Vec3>& points, Deal deal);
  double result(const std::string& name) { return std::stod(get(name)); }

  std::vector<Index> rows;  ///< this rank's segments
  std::vector<Vec3> p1;
  std::vector<Vec3> p2;
  std::vector<Vec3> burgers;

 private:
  Group group_;
  Index all_segments_;
};

}  // namespace ddforce::tests
