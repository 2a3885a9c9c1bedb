// The plugin under test, and the record of the checks that it has been through.
#pragma once

#include <functional>

#include "tools/conformance/evaluator.hpp"

namespace ddforce::tools {

struct Subject {
  std::string name;
  std::string path;
  bool is_kernel = false;
  int family = 0;  ///< of a method
};

/// Finds a plugin by its name or its path. Throws if the library refuses it.
Subject find_subject(const std::string& name_or_path, const Settings& settings);

/// A network with the forces, and the stresses at some points, that a tighter run gives for it.
struct Reference {
  Network network;
  std::vector<Vec3> points;
  std::vector<Vec3> forces;
  std::vector<Stress> stress;
};

class Suite {
 public:
  /// The tolerances are those of the sweep. `settings` apply to every evaluation.
  Suite(Subject subject, Settings settings, std::vector<double> tolerances);

  const Subject& subject() const { return subject_; }
  const std::vector<double>& tolerances() const { return tolerances_; }
  /// Of the checks outside the sweep.
  double usual_tolerance() const { return tolerances_.front(); }

  /// A context with the plugin loaded and selected.
  Evaluator evaluator(const Network& network, double tolerance, const Settings& changes = {}) const;
  /// Accurate enough to judge `tolerance`; by `direct`, unless `changes` name another method.
  Reference reference(const Network& network, double tolerance, const Settings& changes = {}) const;

  /// Prints a row: passed if the error that `measure` returns is within the bound, skipped if it
  /// is refused with DDF_UNSUPPORTED, and otherwise failed.
  void check(const std::string& name, double bound, const std::function<double()>& measure);

  /// Prints the totals. A plugin conforms if no check failed and some passed.
  bool conclude() const;

 private:
  Subject subject_;
  Settings settings_;
  std::vector<double> tolerances_;
  int passed_ = 0;
  int failed_ = 0;
  int skipped_ = 0;
};

/// Stands in for `direct` in a periodic box, where its table of images takes a costly kernel long.
inline Settings by_lagrange() { return {{"method", "lagrange"}, {"depth", "1"}}; }

/// The checks that methods and kernels share: instruction sets, threads and repetition.
void check_execution(Suite& suite, const Reference& reference, const Settings& changes);

void check_method(Suite& suite);
void check_kernel(Suite& suite);

}  // namespace ddforce::tools
