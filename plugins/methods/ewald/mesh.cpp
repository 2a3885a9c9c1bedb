#include "plugins/methods/ewald/mesh.hpp"

#include "plugins/methods/ewald/spectrum.hpp"
#include "plugins/methods/ewald/spreading.hpp"

namespace ddforce::ewald {
namespace {

/// So many segments in a row are close together, and have one patch.
constexpr Index kInPatch = 8;

std::span<const Segment> segments_of(const ddf_segments& given) {
  return {reinterpret_cast<const Segment*>(given.rows), static_cast<std::size_t>(given.count)};
}

template <class Real>
class MeshOf final : public Mesh {
 public:
  MeshOf(plugin::Host host, const ddf_plan& plan)
      : host_(host),
        nodes_{plan.grid[0], plan.grid[1], plan.grid[2]},
        window_(plan.order),
        coefficients_(window_.coefficients().begin(), window_.coefficients().end()),
        spreading_(pick_spreading<Real>(host->simd, plan.order)),
        grid_(host, nodes_, plan.order) {}

  void place(const BandRecipe& recipe, Vec3 corner) override {
    const double half = static_cast<double>(window_.width()) / 2;
    window_corner_ = corner + recipe.steps.combine({half, half, half});
    if (spectrum_ && band_->recipe() == recipe) return;
    spectrum_.reset();
    band_.emplace(recipe, window_);
    spectrum_.emplace(host_, *band_, grid_);
  }

  void add_field(const Filter& filter, const ddf_segments& sources, const ddf_segments& targets,
                 double* moments) override {
    patches_.clear();
    if (host_->ranks > 1 || host_->threads > 1) add_patches(segments_of(sources));
    const Index of_sources = std::ssize(patches_);
    if (host_->ranks > 1 && (targets.rows != sources.rows || targets.count != sources.count))
      add_patches(segments_of(targets));
    grid_.lay_out(patches_, spectrum_->plane_reals());
    spread(sources, std::span(patches_).first(of_sources));
    grid_.add_copies();
    spectrum_->apply(filter);
    grid_.fill_copies();
    gather(filter, targets, moments);
  }

 private:
  GridView<Real> view(const std::vector<const Index*>& planes) {
    const Basis& steps = band_->recipe().steps;
    return {nodes_,
            window_.width(),
            coefficients_.data(),
            steps.dual(),
            window_corner_ + static_cast<double>(grid_.origin()) * steps[0],
            grid_.values(),
            planes.data()};
  }

  void add_patches(std::span<const Segment> segments) {
    constexpr double kRounding = 1e-3;  // of a step
    const Basis to_steps = band_->recipe().steps.dual();
    const Index before = std::ssize(patches_);
    patches_.resize(before + round_up(std::ssize(segments), kInPatch) / kInPatch);
    host_.parallel_blocks(std::ssize(segments), 256 * kInPatch, [&](Index begin, Index end) {
      for (Index first = begin; first < end; first += kInPatch) {
        Bounds bounds;
        for (const Segment& segment : segments.subspan(first, std::min(kInPatch, end - first))) {
          bounds += to_steps.project(segment.start - window_corner_);
          bounds += to_steps.project(segment.end() - window_corner_);
        }
        for (Index axis = 0; axis < 3; ++axis) {
          patches_[before + first / kInPatch][axis] = {
              static_cast<Index>(std::ceil(bounds.low[axis] - kRounding)),
              static_cast<Index>(std::ceil(bounds.high[axis] + kRounding)) + window_.width()};
        }
      }
    });
  }

  /// Each thread fills some planes, from the patches that touch them. A node gets its sources in
  /// their order, however many threads there are.
  void spread(const ddf_segments& sources, std::span<const Patch> patches) {
    const auto segments = segments_of(sources);
    const auto& rule = gauss_rule(sources.points);
    std::vector<double> visits(nodes_[2], 1e-9);
    for (const Patch& patch : patches) {
      for (Index k = patch[2].first; k < patch[2].end; ++k)
        visits[wrapped(k, nodes_[2])] += 1 / static_cast<double>(patch[2].size());
    }
    const Shares parts(host_->threads, visits);
    host_.parallel_for(host_->threads, [&](Index part, int /*thread*/) {
      const Range own = parts[part];
      const std::vector<const Index*> planes = grid_.planes(own);
      const GridView<Real> grid = view(planes);
      const auto touches = [&](Range z) {
        const Index ahead = wrapped(own.first - z.first, nodes_[2]);
        return ahead < z.size() || ahead + own.size() > nodes_[2];
      };
      const Index at_once = patches.empty() ? 1024 : kInPatch;
      for (Index first = 0; first < sources.count && own.size() > 0; first += at_once) {
        if (first % 4096 == 0) host_.checkpoint();
        if (!patches.empty() && !touches(patches[first / kInPatch][2])) continue;
        spreading_.spread(grid, segments.subspan(first, std::min(at_once, sources.count - first)),
                          rule);
      }
    });
  }

  void gather(const Filter& filter, const ddf_segments& targets, double* moments) {
    const std::vector<const Index*> planes = grid_.planes({0, nodes_[2]});
    const GridView<Real> grid = view(planes);
    host_.parallel_blocks(targets.count, 256, [&](Index first, Index end) {
      spreading_.gather(grid, segments_of(targets).subspan(first, end - first),
                        gauss_rule(targets.points),
                        {moments + 2 * first * filter.components() + filter.first_component,
                         filter.components(), filter.components_in_pass()});
    });
  }

  plugin::Host host_;
  std::array<Index, 3> nodes_;
  Window window_;
  std::vector<Real> coefficients_;
  Spreading<Real> spreading_;
  LocalGrid<Real> grid_;
  Vec3 window_corner_;  // where a point lies whose window begins at the first node
  std::optional<Band<Real>> band_;
  std::optional<Spectrum<Real>> spectrum_;
  std::vector<Patch> patches_;
};

}  // namespace

std::unique_ptr<Mesh> Mesh::make(plugin::Host host, const ddf_plan& plan) {
  if (plan.real_bytes == 4) return std::make_unique<MeshOf<float>>(host, plan);
  return std::make_unique<MeshOf<double>>(host, plan);
}

}  // namespace ddforce::ewald
