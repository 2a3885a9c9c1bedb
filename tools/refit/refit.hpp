// What the parts of ddforce-refit share: materials, timed runs through ddforce.h, and printed rows.
#pragma once

#include "tools/conformance/evaluator.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {

constexpr Periodicity kNoAxis{false, false, false};
constexpr Periodicity kAllAxes{true, true, true};

/// An isotropic solid or copper, with a core radius of two, on one thread.
Settings solid(bool is_crystal, double tol, const Settings& changes = {});

/// The results of evaluating a network's forces a few times. Each time is the least of those.
class Timed {
 public:
  Timed(const Settings& settings, const Network& network, int repeats = 3,
        const std::string& plugin = "");

  double operator[](const std::string& name) const { return results_.at(name).back(); }
  Index whole(const std::string& name) const { return static_cast<Index>((*this)[name]); }
  const std::vector<double>& list(const std::string& name) const { return results_.at(name); }
  /// Of the result "cost.NAME".
  double planned(const std::string& name) const { return list("cost." + name).front(); }
  double measured(const std::string& name) const { return list("cost." + name).back(); }
  /// Nanoseconds that the first evaluation spent on tables.
  double setup() const { return setup_; }
  const std::string& log() const { return log_; }

 private:
  std::map<std::string, std::vector<double>> results_;
  double setup_ = 0;
  std::string log_;
};

/// One line of cells in columns.
void print_row(const std::vector<std::string>& cells);

/// Each prints a table. With names, they do only the methods or the constants so named.
void refit_costs(const std::vector<std::string>& methods);
/// Returns false if an error exceeded its tolerance.
bool refit_errors(const std::vector<std::string>& constants);
void measure_plugin(const std::string& plugin, const Settings& settings);

}  // namespace ddforce::tools
