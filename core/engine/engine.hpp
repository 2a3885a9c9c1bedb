// Everything that a context can be asked to compute, in the host's units. The C interface only
// checks pointers and turns exceptions into statuses.
//
// A collective call ends with the ranks agreeing that none failed, and changes nothing before that.
// Results are returned in the engine's own arrays, which last until its next call.
#pragma once

#include "core/engine/end_forces.hpp"
#include "core/engine/evaluator.hpp"
#include "core/stepping/frozen_field.hpp"

namespace ddforce {

class Engine {
 public:
  Services& services() { return services_; }

  /// With no value, puts the option back to its default.
  void set_option(std::string_view name, const std::optional<Value>& value);
  const Plugin& load_plugin(const std::string& path);
  void set_communicator(Index fortran_handle);
  void set_box(const Box& box);
  void set_network(const NetworkView& network);
  /// Throws if there is none.
  NetworkView network() const;

  std::span<const EndForces> forces();
  /// A row for each point. To the stress it adds the applied one.
  std::span<const double> field_at(const std::string& name, Index components,
                                   std::span<const Vec3> points);
  double estimate_error(Index samples);
  void build_tables();

  void freeze();
  void move(const NetworkView& after);
  std::span<const EndForces> subset_forces(int parts, std::span<const Index> indices);
  std::span<const EndForces> trial_forces(std::span<const Index> replaced,
                                          const NetworkView& trials);
  std::vector<Link> near_pairs() const { return frozen().near_pairs(); }
  /// Four points and two Burgers vectors a pair, and two EndForces for each.
  std::span<const EndForces> pair_forces(std::span<const Vec3> points,
                                         std::span<const Vec3> burgers);

 private:
  /// Drops all that depends on the options.
  void forget();
  /// Drops all that depends on the threads, the memory or the plugins at hand, but no table.
  void replan();
  /// Makes sure that all ranks have the same settings and the same state.
  void begin_collective(const std::string& task);
  /// Runs `work` with a fresh report. If it fails, the last report stays. All ranks must name the
  /// same task.
  template <class Work>
  void reported(const std::string& task, const Work& work);
  Request request(const ddf_field& field, Request::Targets kind,
                  std::span<const Segment> targets) const;
  void convert_network();
  Survey evaluate_network();
  void evaluate_frozen();
  FrozenField& frozen() const;
  SegmentKernel& kernel() const { return frozen_ ? frozen_->kernel() : *kernel_; }

  Services services_;
  Box box_;
  Network network_;
  bool has_network_ = false;
  bool is_configured_ = false;  // together with the other ranks
  bool is_evaluated_ = false;   // elastic_ is that of the present network

  Evaluator on_segments_{services_};
  std::map<const ddf_field*, Evaluator> at_points_;
  std::shared_ptr<SegmentKernel> kernel_;  // of the last forces
  std::unique_ptr<FrozenField> frozen_;

  Units units_;
  Buffer<Segment> segments_;
  FieldRows elastic_;  // the moments of the stress along segments_
  Buffer<Segment> other_segments_;
  Buffer<EndStress> other_stress_;
  Buffer<EndForces> forces_;
  FieldRows point_moments_;
  FieldRows point_values_;
};

}  // namespace ddforce
