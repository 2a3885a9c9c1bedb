// The term `surfaces`: what free faces add to the field that the other terms give for an infinite
// solid. That is the field of the virtual lines outside, the images that cancel all traction on the
// faces (surfaces/octave.hpp), and a correction of the mean (surfaces/mean_field.hpp).
#include "core/model/face_errors.hpp"
#include "core/surfaces/image_sum.hpp"
#include "core/surfaces/mean_field.hpp"
#include "core/surfaces/octaves.hpp"
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

/// It takes in all sources that come within half its length of a target.
constexpr Reach kNeighbours{.gap = 0, .target_lengths = 1};

class FreeFaces final : public Term {
 public:
  explicit FreeFaces(Services& services)
      : services_(services), images_(services, services.team, services.ranks) {}

  std::vector<Demand> demands(const Job& /*job*/) const override { return {{kNeighbours}}; }

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    services_.report.time("surfaces", [&] {
      sum.image_squares = find(job, batch);
      const Team& team = services_.team;
      team.for_rows(moments_.size(), [&](Index i) {
        for (Index s = 0; s < moments_.width(); ++s) sum.along_targets[i][s] += moments_[i][s];
      });
    });
  }

 private:
  /// Bounds the squared forces of the images on the targets.
  double force_squares(std::span<const Segment> targets) const {
    return services_.team.sum_rows<double>(moments_.size(), [&](double& sum, Index i) {
      const double weight = norm_squared(targets[i].burgers) * norm_squared(targets[i].line);
      for (Index s = 0; s < moments_.width(); ++s) sum += weight * square(moments_[i][s]);
    });
  }

  std::span<const Segment> in_frame(const Body& body, const SegmentTree& tree,
                                    Buffer<Segment>& segments) const {
    segments.resize(tree.segments().size());
    services_.team.for_rows(std::ssize(segments),
                            [&](Index i) { segments[i] = body.in_frame(tree.segments()[i]); });
    return segments;
  }

  /// Returns Sum::image_squares.
  double find(const Job& job, const Batch& batch) {
    const Plan& plan = job.plan;
    const Body& body = plan.body;
    const bool is_on_lines = plan.problem.fields.target_kind == DDF_TARGETS_ON_LINES;
    const double accuracy = errors::accuracy_at_faces(plan.budget, is_on_lines);
    if (!octaves_ || octaves_->body() != body) {
      octaves_.reset();
      octaves_.emplace(job.kernel, body, accuracy);
    }
    const Basis& edges = plan.lattice.edges();
    const Basis cell{{body.frame().project(edges[0]), body.frame().project(edges[1]), {0, 0, 1}}};
    const auto neighbours = [&](Index target, std::vector<Segment>& found) {
      for (const SegmentTree* tree : {&batch.sources, &batch.ghosts}) {
        tree->for_each_near(plan.lattice, batch.targets.segments()[target], kNeighbours,
                            [&](Index i, Vec3 shift) {
                              found.push_back(body.in_frame(tree->segments()[i].shifted(shift)));
                            });
      }
    };
    const auto sources = in_frame(body, batch.sources, sources_);
    const auto targets =
        &batch.targets == &batch.sources ? sources : in_frame(body, batch.targets, targets_);

    moments_.assign_zeros(services_.team, std::ssize(targets), 2 * job.kernel.components());
    images_.add(octaves_->of_cell(cell),
                {sources, targets, Lattice(Box({}, cell, {true, true, false}), 1), neighbours},
                moments_[0]);
    surfaces::correct_mean_field(services_, job.kernel, body, std::abs(cell.determinant()),
                                 accuracy, sources, targets, moments_);
    return is_on_lines ? force_squares(targets) : moments_.sum_of_squares(services_.team);
  }

  Services& services_;
  std::optional<surfaces::Octaves> octaves_;
  surfaces::ImageSum images_;
  Buffer<Segment> sources_;
  Buffer<Segment> targets_;
  FieldRows moments_;
};

}  // namespace

const TermKind& surfaces_term() {
  static const TermKind kind{
      .name = "surfaces",
      .families = {DDF_FAMILY_DIRECT, DDF_FAMILY_TREE, DDF_FAMILY_MESH},
      .needs_faces = true,
      .serves = [](const ddf_field& field) { return field.parity == -1 && field.degree == -2; },
      .make = make_term<FreeFaces>};
  return kind;
}

}  // namespace ddforce
