// The term `short_range`: what the mesh leaves of a split kernel, summed over the Gauss points
// within the cutoff.
//
// The k-d tree gives the blocks of eight sources near a leaf of targets. Of those, cull.hpp picks
// the single sources within the cutoff of a tile of a few targets, and the kernel sums them for the
// whole tile.
#include "core/terms/short_range/cull.hpp"
#include "core/terms/term.hpp"

namespace ddforce {
namespace {

class ShortRange final : public Term {
 public:
  explicit ShortRange(Services& services) : services_(services) {}

  Demand demand(const Job& job) const override {
    const auto pairs = static_cast<double>(job.plan.orders.source * job.plan.orders.target);
    return {Reach{job.plan.far_field.cutoff}, pairs * job.kernel.traits().split_pair_cost};
  }

  void add(const Job& job, const Batch& batch, Sum& sum) override {
    split_ = job.kernel.split(job.plan.far_field.cutoff);
    Report& report = services_.report;
    Index pairs = 0;
    const double seconds = report.time("near", [&] {
      make_source_points(services_.team, batch.ghosts.segments(), job.plan.orders.source, {},
                         ghost_points_);
      pairs += add_sources(job, batch, batch.sources, batch.source_points, sum.at_points);
      pairs += add_sources(job, batch, batch.ghosts, ghost_points_, sum.at_points);
    });
    const double pair_cost = job.kernel.traits().split_pair_cost;
    report.count("point_pairs", pairs);
    report.count("work", static_cast<double>(pairs) * pair_cost);
    report.cost("pair", pair_cost, seconds, pairs);
  }

 private:
  // A leaf of the tree has a multiple of eight segments, so its points start a block.
  static constexpr Index kBlock = CullRequest::kBlock;

  struct alignas(64) Scratch {
    Buffer<Index> near_leaf;  // the first rows of blocks
    Buffer<Index> near_tile;
    Buffer<Index> kept;  // single rows
  };

  /// Returns the number of pairs that the kernel is given, as do the functions below.
  Index add_sources(const Job& job, const Batch& batch, const SegmentTree& sources,
                    std::span<const ddf_point> points, FieldRows& field) {
    if (points.empty()) return 0;
    job.kernel.pack_points(points, packed_);
    note_places(points);
    scratch_.resize(services_.team.size());
    const Index order = job.plan.orders.target;
    std::atomic<Index> pairs = 0;
    services_.team.for_blocks(
        batch.targets.leaf_count(), 8, [&](Index first, Index end, int thread) {
          Index found = 0;
          for (Index at = first; at < end; ++at) {
            const SegmentTree::Node& leaf = batch.targets.leaf(at);
            found += sum_leaf(job, sources, leaf.cluster,
                              batch.target_points.subspan(leaf.first * order, leaf.count * order),
                              field[leaf.first * order], scratch_[thread]);
          }
          pairs.fetch_add(found, std::memory_order_relaxed);
        });
    return pairs;
  }

  /// The last block is filled up with sources that are far from everything.
  void note_places(std::span<const ddf_point> points) {
    for (auto& column : places_) {
      column.resize(points.size());
      column.resize(round_up(std::ssize(points), kBlock), 1e18F);
    }
    services_.team.for_rows(std::ssize(points), [&](Index row) {
      for (Index axis = 0; axis < 3; ++axis)
        places_[axis][row] = static_cast<float>(points[row].position[axis]);
    });
  }

  /// Takes the periodic images of the sources in turn.
  Index sum_leaf(const Job& job, const SegmentTree& sources, const Cluster& leaf,
                 std::span<const Vec3> targets, double* field, Scratch& scratch) const {
    const Index order = job.plan.orders.source;
    Vec3 image;
    Index pairs = 0;
    const auto flush = [&] {
      if (!scratch.near_leaf.empty()) pairs += sum_tiles(job, targets, image, field, scratch);
      scratch.near_leaf.clear();
    };
    scratch.near_leaf.clear();
    sources.for_each_near_leaf(job.plan.lattice, leaf, Reach{job.plan.far_field.cutoff},
                               [&](const SegmentTree::Node& near, Vec3 shift) {
                                 if (shift != image) flush();
                                 image = shift;
                                 for (Index row = near.first * order;
                                      row < (near.first + near.count) * order; row += kBlock)
                                   scratch.near_leaf.push_back(row);
                               });
    flush();
    return pairs;
  }

  /// For the blocks near the leaf, moved by `shift`.
  Index sum_tiles(const Job& job, std::span<const Vec3> targets, Vec3 shift, double* field,
                  Scratch& scratch) const {
    scratch.near_tile.resize(scratch.near_leaf.size());
    scratch.kept.resize(scratch.near_leaf.size() * kBlock);
    const Cull cull = pick_cull(services_.host()->simd);
    const Index tile = std::clamp<Index>(job.kernel.traits().tile, 2, CullRequest::kMostTargets);
    CullRequest request{{places_[0].data(), places_[1].data(), places_[2].data()},
                        scratch.near_leaf,
                        {},
                        0,
                        static_cast<float>(square(job.plan.far_field.cutoff))};
    std::array<Vec3, CullRequest::kMostTargets> shifted;

    Index pairs = 0;
    for (Index first = 0; first < std::ssize(targets); first += tile) {
      request.target_count = std::min(tile, std::ssize(targets) - first);
      for (Index i = 0; i < request.target_count; ++i) {
        const Vec3 x = shifted[i] = targets[first + i] - shift;
        request.targets[i] = {static_cast<float>(x.x), static_cast<float>(x.y),
                              static_cast<float>(x.z)};
      }
      const Index kept = cull(request, scratch.near_tile.data(), scratch.kept.data());
      job.kernel.sum_points(split_, packed_, std::span(scratch.kept).first(kept),
                            std::span(shifted).first(request.target_count),
                            field + first * job.kernel.components());
      pairs += kept * request.target_count;
    }
    return pairs;
  }

  Services& services_;
  const void* split_ = nullptr;
  Buffer<ddf_point> ghost_points_;
  Buffer<std::byte> packed_;
  std::array<Buffer<float>, 3> places_;
  std::vector<Scratch> scratch_;  // one for each thread
};

}  // namespace

const TermKind& short_range_term() {
  static const TermKind kind{
      .name = "short_range", .families = {DDF_FAMILY_MESH}, .make = make_term<ShortRange>};
  return kind;
}

}  // namespace ddforce
