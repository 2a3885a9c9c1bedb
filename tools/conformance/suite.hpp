// The plugin under test, and the record of the checks that it has been through.
//
// A plugin's tables say what it can do, and it has to show all of that: a refusal fails a check as
// a wrong result does. A check is skipped only if the plugin does not claim what it tests, or if it
// asks for more accuracy than the usual tolerance. Whatever was skipped is listed at the end.
#pragma once

#include <functional>

#include "tools/client/process.hpp"
#include "tools/conformance/evaluator.hpp"

namespace ddforce::tools {

/// A plugin, and what its tables claim.
struct Subject {
  std::string name;
  std::string path;
  bool is_kernel = false;
  int family = 0;                ///< of a method
  Index open_axes = 3;           ///< the most that a method takes
  bool needs_isotropy = false;   ///< of a method
  bool has_core_force = false;   ///< of a kernel
  bool has_split = false;        ///< of a kernel
  bool has_plane_waves = false;  ///< of a kernel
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

  /// Prints a row: passed if the error that `measure` returns is within the bound, and failed if it
  /// is not, or if any call fails.
  void check(const std::string& name, double bound, const std::function<double()>& measure);
  /// The same, but skipped if a call is refused with DDF_UNSUPPORTED. Returns false in that case.
  bool check_if_served(const std::string& name, double bound,
                       const std::function<double()>& measure);
  /// For work that can need more accuracy than its tolerance says, as stress does where the fields
  /// of lines cancel. If measure(tolerance) is refused, it is tried at looser tolerances up to 0.1.
  void check_at_some_tolerance(const std::string& name, double tolerance,
                               const std::function<double(double)>& measure);
  void skip(const std::string& name, const std::string& reason);

  /// Prints what was not checked, and the totals. A plugin conforms if no check failed.
  bool conclude() const;

 private:
  void record(const std::string& name, double bound, const Outcome& outcome, double error);

  Subject subject_;
  Settings settings_;
  std::vector<double> tolerances_;
  int passed_ = 0;
  int failed_ = 0;
  int refused_ = 0;  // of those that failed
  std::vector<std::string> skipped_;
};

/// The name of a check that is made at several tolerances.
inline std::string at_tolerance(const std::string& name, double tolerance) {
  return text(name, " at tol ", rounded(tolerance));
}

/// Stands in for `direct` in a periodic box, where its table of images takes a costly kernel long.
inline Settings by_lagrange() { return {{"method", "lagrange"}, {"depth", "1"}}; }

/// The checks that methods and kernels share: instruction sets, threads and repetition.
void check_execution(Suite& suite, const Reference& reference, const Settings& changes);

void check_method(Suite& suite);
void check_kernel(Suite& suite);

}  // namespace ddforce::tools
