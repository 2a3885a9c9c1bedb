#include "plugins/methods/ewald/mesh.hpp"

#include "plugins/methods/ewald/by_plane.hpp"
#include "plugins/methods/ewald/plane_fft.hpp"
#include "plugins/methods/ewald/spreading.hpp"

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
        sources_(host, nodes[2], window.width()),
        targets_(host, nodes[2], window.width()),
        fft_(nodes[0], nodes[1], shape_.row_length) {
    for (int thread = 0; thread < host->threads; ++thread) scratch_.push_back(fft_.make_scratch());
  }

  double add_stress(const Filter& filter, std::span<const ddf_point> sources,
                    std::span<const Vec3> targets, std::span<Stress> stress) override {
    const double cost = place_points(filter.box.dual(), sources, targets);
    grid_.resize(slabs_.count() * plane_length_, 0);
    spectrum_.start(filter, slabs_, reinterpret_cast<std::complex<Real>*>(grid_.data()),
                    plane_length_ / 2);
    host_.parallel_for(slabs_.count(),
                       [&](Index plane, int thread) { fill_plane(plane, scratch_[thread]); });
    spectrum_.apply();
    host_.parallel_for(slabs_.count(),
                       [&](Index plane, int thread) { restore_plane(plane, scratch_[thread]); });

    // The stress at other ranks' targets is sent back.
    partial_.assign(targets_.received().size(), {});
    gather({stress, partial_.data()});
    exchange(host_, partial_, targets_.received_counts(), returned_);
    for (Index k = 0; k < std::ssize(returned_); ++k)
      stress[targets_.sent()[k].row] += returned_[k];
    return cost + kSpectrumShare * grid_cost_ / host_->ranks;
  }

 private:
  /// Of the grid's cost, what goes into the third transform and the filter.
  static constexpr double kSpectrumShare = 0.4;

  using Scratch = typename PlaneFft<Real>::Scratch;

  Real* plane_at(Index plane) { return &grid_[plane * plane_length_]; }

  Footprint<Real> footprint(Vec3 fractional) const {
    Footprint<Real> at{};
    for (Index axis = 0; axis < 3; ++axis) {
      const Index nodes = shape_.nodes[axis];
      const double edge =
          fractional[axis] * static_cast<double>(nodes) - static_cast<double>(shape_.width) / 2;
      auto first = static_cast<Index>(edge);
      first += static_cast<Index>(static_cast<double>(first) < edge);
      at.phase[axis] = static_cast<Real>(static_cast<double>(first) - edge - 0.5);
      if (first < 0 || first >= nodes) first = (first % nodes + nodes) % nodes;
      at.first[axis] = static_cast<std::int32_t>(first);
    }
    return at;
  }

  /// Of each plane, with the points of all ranks that cover it. Collective.
  std::vector<double> plane_costs() const {
    const Index planes = shape_.nodes[2];
    Buffer<Index> own(planes, 0);
    sources_.count_starts(own);
    targets_.count_starts(own);
    const Buffer<Index> starts = sum_over_ranks(host_, own);
    std::vector<double> costs(planes,
                              (1 - kSpectrumShare) * grid_cost_ / static_cast<double>(planes));
    const double visit_cost = point_cost_ / static_cast<double>(2 * shape_.width);
    for (Index first = 0; first < planes; ++first) {
      for (Index step = 0; step < shape_.width; ++step)
        costs[(first + step) % planes] += visit_cost * static_cast<double>(starts[first]);
    }
    return costs;
  }

  /// Cuts the slabs, and brings their points to them. Returns the cost of this rank's planes.
  double place_points(const Basis& dual, std::span<const ddf_point> sources,
                      std::span<const Vec3> targets) {
    const auto source_at = [&](Index i) {
      const ddf_point& point = sources[i];
      GridSource<Real> source{footprint(dual.project(Vec3::from(point.position))), {}};
      const double zz = point.burgers[2] * point.line[2];
      for (Index c = 0; c < kNyeComponents; ++c) {
        const double component = point.burgers[c / 3] * point.line[c % 3];
        source.nye[c] = static_cast<Real>(c % 4 == 0 ? component - zz : component);
      }
      return source;
    };
    const auto target_at = [&](Index i) {
      return GridTarget<Real>{footprint(dual.project(targets[i])), i};
    };
    sources_.fill(std::ssize(sources), source_at);
    targets_.fill(std::ssize(targets), target_at);
    const std::vector<double> costs = plane_costs();
    slabs_ = Slabs(host_, costs);
    sources_.share(slabs_, source_at);
    targets_.share(slabs_, target_at);
    Index row = std::ssize(targets);
    for (GridTarget<Real>& target : targets_.received()) target.row = row++;
    sources_.sort(source_at);
    targets_.sort(target_at);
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
      const auto part = spectrum_.stress(plane, rank);
      fft_.write_modes(part.columns, part.modes, part.stride, scratch);
    }
    fft_.backward(scratch, plane_at(plane));
  }

  void gather(TargetStress stress) {
    host_.parallel_for(shape_.nodes[2], [&](Index first, int /*thread*/) {
      std::array<const Real*, Window::kWidest> planes{};
      for (Index step = 0; step < shape_.width; ++step) {
        const Index plane = (first + step) % shape_.nodes[2] - slabs_.first();
        if (plane >= 0 && plane < slabs_.count()) planes[step] = plane_at(plane);
      }
      if (planes != decltype(planes){})
        spreading_.gather(shape_, targets_.starting_at(first), planes.data(), stress);
    });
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
  ByPlane<GridSource<Real>> sources_;
  ByPlane<GridTarget<Real>> targets_;
  PlaneFft<Real> fft_;
  Buffer<Real> grid_;  // a plane holds modes first, and then the stress at its nodes
  std::vector<Scratch> scratch_;
  Buffer<Stress> partial_;
  Buffer<Stress> returned_;
};

}  // namespace

std::unique_ptr<Mesh> Mesh::make(plugin::Host host, const ddf_plan& plan) {
  const std::array nodes{plan.grid[0], plan.grid[1], plan.grid[2]};
  if (plan.real_bytes == 4)
    return std::make_unique<MeshOf<float>>(host, plan, nodes, Window(plan.order));
  return std::make_unique<MeshOf<double>>(host, plan, nodes, Window(plan.order));
}

}  // namespace ddforce::ewald
