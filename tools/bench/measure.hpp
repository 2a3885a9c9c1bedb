// One setting of the library, timed on one network.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/client/context.hpp"
#include "tools/client/process.hpp"

namespace ddforce::tools {

using Settings = std::map<std::string, std::string>;

struct Timing {
  double seconds = 0;  ///< Hand-over and evaluation, by the wall clock.
  Settings results;    ///< The library's "chosen.*", "count.*" and "time.*".

  std::string result(const std::string& name) const;
  double phase_seconds(const std::string& phase) const;
};

/// The least time that each of some calls has taken, in seconds.
class FastestTimes {
 public:
  template <class Work>
  void take(const std::string& name, const Work& work) {
    const Stopwatch clock;
    work();
    double& least = seconds_.try_emplace(name, clock.seconds()).first->second;
    least = std::min(least, clock.seconds());
  }
  double operator[](const std::string& name) const { return seconds_.at(name); }

 private:
  std::map<std::string, double> seconds_;
};

class Trial {
 public:
  explicit Trial(const Settings& settings);

  /// One step of a host: gives the box and the network, and takes the nodal forces.
  Timing step(const Network& network);
  Timing fastest_of(Index steps, const Network& network);
  /// Of the last step; nothing for no samples.
  std::optional<double> error(Index samples);

 private:
  Context context_;
  std::vector<Vec3> forces_;
};

/// Stretches the box and the nodes along z by the factor 1 + strain, narrows them by half of that
/// along x and y, and shears them in xz by a quarter of it.
void deform(Network& network, double strain);

}  // namespace ddforce::tools
