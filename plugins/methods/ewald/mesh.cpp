#include "plugins/methods/ewald/mesh.hpp"

#include "plugins/methods/ewald/plane_fft.hpp"
#include "plugins/methods/ewald/plane_points.hpp"
#include "plugins/methods/ewald/spreading.hpp"
#include "plugins/support/models/costs.hpp"

namespace ddforce::ewald {
namespace {

template <class Real>
class MeshOf final : public Mesh {
 public:
  MeshOf(plugin::Host host, const ddf_plan& plan, std::array<Index, 3> nodes, const Window& window)
      : host_(host),
        point_cost_(plan.point_cost),
        grid_cost_(plan.cell_cost * static_cast<double>(nodes[0] * nodes[1] * nodes[2])),
        coefficients_(window.coefficients().begin(), window.coefficients().end()),
        shape_{nodes, round_up(nodes[0] + window.width() - 1, 2), window.width(),
               coefficients_.data()},
        plane_length_((nodes[1] * shape_.row_length + 6) * kNyeComponents),
        spreading_(pick_spreading<Real>(host->simd, window.width())),
        spectrum_(host, nodes, window),
        fft_(nodes[0], nodes[1], shape_.row_length) {
    for (int thread = 0; thread < host->threads; ++thread) scratch_.push_back(fft_.make_scratch());
  }

  double add_field(const Filter& filter, std::span<const ddf_point> sources,
                   std::span<const Vec3> targets, double* field) override {
    dual_ = filter.band.cell().dual();
    corner_ = filter.band.corner();
    const double cost = place_points(sources, targets);
    grid_.resize(slabs_.count() * plane_length_, 0);
    spectrum_.start(filter, slabs_, reinterpret_cast<std::complex<Real>*>(grid_.data()),
                    plane_length_ / 2);
    host_.parallel_for(slabs_.count(),
                       [&](Index plane, int thread) { fill_plane(plane, scratch_[thread]); });
    spectrum_.apply();
    host_.parallel_for(slabs_.count(),
                       [&](Index plane, int thread) { restore_plane(plane, scratch_[thread]); });
    gather(filter, targets, field);
    return cost + costs::kEwaldSpectrumShare * grid_cost_ / host_->ranks;
  }

 private:
  using Scratch = typename PlaneFft<Real>::Scratch;

  Real* plane_at(Index plane) { return &grid_[plane * plane_length_]; }

  Footprint<Real> footprint(Vec3 position) const {
    const Vec3 fractions = dual_.project(position - corner_);
    Footprint<Real> at{};
    for (Index axis = 0; axis < 3; ++axis) {
      const Index nodes = shape_.nodes[axis];
      const double edge =
          fractions[axis] * static_cast<double>(nodes) - static_cast<double>(shape_.width) / 2;
      auto first = static_cast<Index>(edge);
      first += static_cast<Index>(static_cast<double>(first) < edge);
      at.phase[axis] = static_cast<Real>(static_cast<double>(first) - edge - 0.5);
      if (first < 0 || first >= nodes) first = (first % nodes + nodes) % nodes;
      at.first[axis] = static_cast<std::int32_t>(first);
    }
    return at;
  }

  /// For a point whose first plane has been settled. One that lies between two may be rounded the
  /// other way this time, with a phase of one half in place of minus one half.
  Footprint<Real> footprint(Vec3 position, std::int32_t plane) const {
    Footprint<Real> at = footprint(position);
    if (std::exchange(at.first[2], plane) != plane) at.phase[2] = -at.phase[2];
    return at;
  }

  GridSource<Real> grid_source(const ddf_point& point, std::int32_t plane) const {
    GridSource<Real> source{footprint(Vec3::from(point.position), plane), {}};
    const double zz = point.burgers[2] * point.line[2];
    for (Index c = 0; c < kNyeComponents; ++c) {
      const double component = point.burgers[c / 3] * point.line[c % 3];
      source.nye[c] = static_cast<Real>(c % 4 == 0 ? component - zz : component);
    }
    return source;
  }

  /// Notes the first plane that each point covers.
  void find_starts(Index count, const auto& position, Buffer<std::int32_t>& starts) const {
    starts.resize(count);
    host_.parallel_blocks(count, 4096, [&](Index first, Index end) {
      for (Index i = first; i < end; ++i) starts[i] = footprint(position(i)).first[2];
    });
  }

  /// Of each plane, with the points of all ranks that cover it. Collective.
  std::vector<double> plane_costs() const {
    const Index planes = shape_.nodes[2];
    Buffer<Index> own(planes, 0);
    for (const Index first : source_starts_) ++own[first];
    for (const Index first : target_starts_) ++own[first];
    const Buffer<Index> starts = sum_over_ranks(host_, own);
    std::vector<double> costs(
        planes, (1 - costs::kEwaldSpectrumShare) * grid_cost_ / static_cast<double>(planes));
    const double visit_cost = point_cost_ / static_cast<double>(2 * shape_.width);
    for (Index first = 0; first < planes; ++first) {
      for (Index step = 0; step < shape_.width; ++step)
        costs[(first + step) % planes] += visit_cost * static_cast<double>(starts[first]);
    }
    return costs;
  }

  /// Cuts the slabs, and brings their points to them. Returns the cost of this rank's planes.
  double place_points(std::span<const ddf_point> sources, std::span<const Vec3> targets) {
    find_starts(
        std::ssize(sources), [&](Index i) { return Vec3::from(sources[i].position); },
        source_starts_);
    find_starts(
        std::ssize(targets), [&](Index i) { return targets[i]; }, target_starts_);
    const std::vector<double> costs = plane_costs();
    slabs_ = Slabs(host_, costs);

    const auto source_at = [&](Index i) { return grid_source(sources[i], source_starts_[i]); };
    source_copies_.share(host_, slabs_, shape_.width, source_starts_, source_at);
    target_copies_.share(host_, slabs_, shape_.width, target_starts_,
                         [&](Index i) { return footprint(targets[i], target_starts_[i]); });
    sources_.sort(host_, shape_.nodes[2], source_starts_, source_at, source_copies_.received());
    const auto own = std::span(costs).subspan(slabs_.first(), slabs_.count());
    return std::accumulate(own.begin(), own.end(), 0.0);
  }

  void fill_plane(Index plane, Scratch& scratch) {
    Real* nodes = fft_.empty_plane(scratch);
    for (Index step = 0; step < shape_.width; ++step) {
      const Index first = (slabs_.first() + plane - step + shape_.nodes[2]) % shape_.nodes[2];
      spreading_.spread(shape_, sources_.starting_at(first), step, nodes);
    }
    fft_.forward(scratch);
    for (Index rank = 0; rank < host_->ranks; ++rank) {
      const auto part = spectrum_.nye(plane, rank);
      fft_.read_modes(scratch, part.columns, part.modes);
    }
  }

  void restore_plane(Index plane, Scratch& scratch) {
    fft_.clear_modes(scratch);
    for (Index rank = 0; rank < host_->ranks; ++rank) {
      const auto part = spectrum_.field(plane, rank);
      fft_.write_modes(part.columns, part.modes, part.stride, scratch);
    }
    fft_.backward(scratch, plane_at(plane));
  }

  // Targets are taken in their order, in which neighbours tend to follow each other.
  void gather(const Filter& filter, std::span<const Vec3> targets, double* field) {
    const auto add = [first = field + filter.first_component, stride = filter.components(),
                      count = filter.components_in_pass()](Index target, const PassValues& values) {
      for (Index s = 0; s < count; ++s) first[target * stride + s] += values[s];
    };
    std::vector<const Real*> planes(shape_.nodes[2] + shape_.width);
    for (Index k = 0; k < std::ssize(planes); ++k) {
      const Index plane = k % shape_.nodes[2] - slabs_.first();
      if (plane >= 0 && plane < slabs_.count()) planes[k] = plane_at(plane);
    }
    constexpr Index kBlock = 512;
    host_.parallel_blocks(std::ssize(targets), kBlock, [&](Index first, Index end) {
      std::array<Footprint<Real>, kBlock> block;
      std::array<PassValues, kBlock> values;
      for (Index i = first; i < end; ++i)
        block[i - first] = footprint(targets[i], target_starts_[i]);
      spreading_.gather(shape_, std::span(block).first(end - first), planes.data(), values.data());
      for (Index i = first; i < end; ++i) add(i, values[i - first]);
    });

    // The field at other ranks' targets is sent back.
    const auto copies = target_copies_.received();
    partial_.resize(copies.size());
    host_.parallel_blocks(std::ssize(copies), kBlock, [&](Index first, Index end) {
      spreading_.gather(shape_, copies.subspan(first, end - first), planes.data(),
                        &partial_[first]);
    });
    exchange(host_, partial_, target_copies_.received_counts(), returned_);
    for (Index k = 0; k < std::ssize(returned_); ++k)
      add(target_copies_.sent_rows()[k], returned_[k]);
  }

  plugin::Host host_;
  double point_cost_;
  double grid_cost_;
  std::vector<Real> coefficients_;
  GridShape<Real> shape_;
  Index plane_length_;  // a little more than its rows, to spread the planes over the cache
  Spreading<Real> spreading_;
  Slabs slabs_;
  Spectrum<Real> spectrum_;
  PlaneFft<Real> fft_;
  Basis dual_{};
  Vec3 corner_;
  Buffer<std::int32_t> source_starts_;
  Buffer<std::int32_t> target_starts_;
  Copies<GridSource<Real>> source_copies_;
  Copies<Footprint<Real>> target_copies_;
  ByPlane<GridSource<Real>> sources_;
  Buffer<Real> grid_;  // a plane holds modes first, and then the field at its nodes
  std::vector<Scratch> scratch_;
  Buffer<PassValues> partial_;
  Buffer<PassValues> returned_;
};

}  // namespace

std::unique_ptr<Mesh> Mesh::make(plugin::Host host, const ddf_plan& plan) {
  const std::array nodes{plan.grid[0], plan.grid[1], plan.grid[2]};
  if (plan.real_bytes == 4)
    return std::make_unique<MeshOf<float>>(host, plan, nodes, Window(plan.order));
  return std::make_unique<MeshOf<double>>(host, plan, nodes, Window(plan.order));
}

}  // namespace ddforce::ewald
