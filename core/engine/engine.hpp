// Everything that a context can be asked to compute, in the host's units. The C interface only
// checks pointers and turns exceptions into statuses.
//
// A collective call ends with the ranks agreeing that none failed, and changes nothing before that.
// Results are returned in the engine's own arrays, which last until its next call.
#pragma once

#include "core/engine/evaluator.hpp"
#include "core/engine/trials.hpp"
#include "core/stepping/pair_group.hpp"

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
  /// One for each segment, or none for the option.
  void set_core_energies(std::span<const double> energies);
  /// Throws if there is none.
  NetworkView network() const;

  std::span<const EndForces> forces();
  /// A row for each point. It adds the field of the applied stress.
  std::span<const double> field_at(const std::string& name, Index components,
                                   std::span<const Vec3> points);
  struct Energy {
    double elastic = 0;
    double core = 0;
  };
  /// Of the segments of all ranks, where they are now (energy.cpp).
  Energy energy();
  double estimate_error(Index samples);
  void build_tables();

  // ---- On a frozen network (freezing.cpp) ----

  void freeze(const NetworkView& network);
  /// Takes a network that has moved, or with `may_change` one that has other segments too.
  void follow(const NetworkView& after, bool may_change);
  std::span<const EndForces> subset_forces(int parts, std::span<const Index> indices);
  /// Several threads may call this at once. The one that leads has the context's threads and
  /// callbacks, and the others work alone.
  TrialResults trial_forces(const TrialBatch& batch, bool is_leading);
  std::vector<Link> near_pairs() const { return frozen().field.near_pairs(); }

  // ---- On pairs that the host picks (groups.cpp) ----

  /// Four points and two Burgers vectors a pair, and two EndForces for each.
  std::span<const EndForces> pair_forces(std::span<const Vec3> points,
                                         std::span<const Vec3> burgers);
  /// Sorted, and each pair once, with the distance of its nearest image.
  std::vector<MeasuredPair> find_pairs(double radius);
  void set_group(Index group, std::span<const Link> pairs);
  void group_by_distance(std::span<const double> radii);
  /// Throws if there is none of that number.
  PairGroup& group(Index number);

  struct SomeForces {
    std::span<const Index> segments;
    std::span<const EndForces> forces;
  };
  SomeForces group_forces(Index number, std::span<const Vec3> positions);
  /// On all segments: the whole force less that of every group.
  std::span<const EndForces> ungrouped_forces(std::span<const Vec3> positions);

 private:
  struct Frozen {
    template <class... Arguments>
    explicit Frozen(Services& services, const Arguments&... arguments)
        : field(services, arguments...), trials(services, field) {}

    FrozenField field;
    Trials trials;
  };

  /// Drops all that names segments by their rows.
  void forget_rows();
  /// Drops all that depends on the options.
  void forget();
  /// Drops all that depends on the threads, the memory or the plugins at hand, but no table.
  void replan();
  /// Makes sure that all ranks have the same settings and the same state.
  void begin_collective(const std::string& task);
  /// Runs `work` with a fresh report. If it fails, the last report stays. All ranks must name the
  /// same task.
  void reported(const std::string& task, const std::function<void()>& work);
  Request request(const ddf_field& field, Request::Targets kind,
                  std::span<const Segment> targets) const;
  void convert(const NetworkView& network);
  /// Leaves the stress along any network in elastic_.
  Survey evaluate(const NetworkView& network);
  void evaluate_network();
  void evaluate_frozen();
  void evaluate_at(const ddf_field& field, std::span<const Vec3> points, double* values);
  Frozen& frozen() const;
  /// For the last evaluation. NULL without free faces.
  std::shared_ptr<LiveOctaves> live_octaves();
  SegmentKernel& kernel() const { return frozen_ ? frozen_->field.kernel() : *kernel_; }
  /// The same, made without the other ranks if there is none yet.
  SegmentKernel& kernel_for_pairs();
  /// Leaves the network in other_segments_.
  Units units_for_pairs();
  std::span<const EndForces> evaluate_group(PairGroup& group, std::span<const Vec3> positions);
  /// Empty if segments have none of their own.
  std::vector<double> core_energies_of(std::span<const Index> segments) const;

  Services services_;
  Box box_;
  Network network_;
  std::vector<double> core_energies_;
  bool has_network_ = false;
  bool is_configured_ = false;  // together with the other ranks
  bool is_evaluated_ = false;   // elastic_ is that of the present network

  Evaluator on_segments_{services_};
  std::map<const ddf_field*, Evaluator> at_points_;
  Evaluator for_energy_{services_};
  std::shared_ptr<SegmentKernel> kernel_;  // of the last forces
  std::shared_ptr<LiveOctaves> live_octaves_;
  std::unique_ptr<Frozen> frozen_;
  std::map<Index, PairGroup> groups_;

  Units units_;
  Buffer<Segment> segments_;
  FieldRows elastic_;  // the moments of the stress along segments_
  Buffer<Segment> other_segments_;
  Buffer<EndStress> other_stress_;
  Buffer<EndForces> forces_;
  Buffer<EndForces> group_forces_;
  Buffer<EndForces> local_forces_;
  FieldRows potential_;  // the moments of the energy's potential along segments_
  FieldRows point_moments_;
  FieldRows point_values_;
};

}  // namespace ddforce
