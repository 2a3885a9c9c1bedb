#include "plugins/methods/ewald/mesh.hpp"

#include <deque>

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
  MeshOf(plugin::Host host, const ddf_plan& plan, const Layers& layers)
      : host_(host),
        nodes_{plan.grid[0], plan.grid[1], plan.grid[2]},
        window_(plan.order),
        coefficients_(window_.coefficients().begin(), window_.coefficients().end()),
        spreading_(pick_spreading<Real>(host->simd, plan.order)) {
    for (Index layer = 0; layer < layers.count(); ++layer)
      grids_.emplace_back(host, nodes_, plan.order);
  }

  void place(const BandRecipe& recipe, Vec3 corner) override {
    const double half = static_cast<double>(window_.width()) / 2;
    window_corner_ = corner + recipe.steps.combine({half, half, half});
    if (spectra_.size() == grids_.size() && band_->recipe() == recipe) return;
    spectra_.clear();
    band_.emplace(recipe, window_);
    for (LocalGrid<Real>& grid : grids_) spectra_.emplace_back(host_, *band_, grid);
  }

  void add_field(const Filter& filter, const ddf_segments& sources, const ddf_segments& targets,
                 double* moments) override {
    patches_.clear();
    if (host_->ranks > 1 || host_->threads > 1) add_patches(segments_of(sources));
    const Index of_sources = std::ssize(patches_);
    if (host_->ranks > 1 && (targets.rows != sources.rows || targets.count != sources.count))
      add_patches(segments_of(targets));
    const Layers& layers = filter.layers;
    for (Index layer = 0; layer < layers.count(); ++layer) {
      grids_[layer].lay_out(patches_, spectra_[layer].plane_reals());
      if (layer >= layers.in) continue;
      spread(layer, sources, std::span(patches_).first(of_sources));
      grids_[layer].add_copies();
      spectra_[layer].rows_to_columns();
    }
    spectra_[0].apply(filter, layers.count() > 1 ? &spectra_[1] : nullptr);
    for (Index layer = 0; layer < layers.out; ++layer) {
      spectra_[layer].columns_to_rows();
      grids_[layer].fill_copies();
    }
    gather(layers, targets, moments);
  }

 private:
  GridView<Real> view(LocalGrid<Real>& grid, const std::vector<const Index*>& planes) {
    const Basis& steps = band_->recipe().steps;
    return {nodes_,
            window_.width(),
            coefficients_.data(),
            steps.dual(),
            window_corner_ + static_cast<double>(grid.origin()) * steps[0],
            grid.values().data(),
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
  void spread(Index layer, const ddf_segments& sources, std::span<const Patch> patches) {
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
      const std::vector<const Index*> planes = grids_[layer].planes(own);
      const GridView<Real> grid = view(grids_[layer], planes);
      const auto touches = [&](Range z) {
        const Index ahead = wrapped(own.first - z.first, nodes_[2]);
        return ahead < z.size() || ahead + own.size() > nodes_[2];
      };
      const Index at_once = patches.empty() ? 1024 : kInPatch;
      for (Index first = 0; first < sources.count && own.size() > 0; first += at_once) {
        if (first % 4096 == 0) host_.checkpoint();
        if (!patches.empty() && !touches(patches[first / kInPatch][2])) continue;
        spreading_.spread(grid, layer,
                          segments.subspan(first, std::min(at_once, sources.count - first)), rule);
      }
    });
  }

  Extras<Real> take_extras(Index count) {
    if (count == 0) return {};
    const std::span<const Real> values = grids_[1].values();
    const Index nodes = std::ssize(values) / kNode;
    extras_.resize(count * nodes + Window::kWidest);
    std::fill_n(&extras_[count * nodes], Window::kWidest, Real{0});
    host_.parallel_blocks(nodes, 1 << 13, [&](Index first, Index end) {
      for (Index s = 0; s < count; ++s) {
        for (Index node = first; node < end; ++node)
          extras_[s * nodes + node] = values[node * kNode + s];
      }
    });
    return {extras_.data(), nodes};
  }

  void gather(const Layers& layers, const ddf_segments& targets, double* moments) {
    const std::vector<const Index*> planes = grids_[0].planes({0, nodes_[2]});
    const GridView<Real> grid = view(grids_[0], planes);
    const Extras<Real> extras = take_extras(layers.extra());
    host_.parallel_blocks(targets.count, 256, [&](Index first, Index end) {
      spreading_.gather(grid, extras, layers, segments_of(targets).subspan(first, end - first),
                        gauss_rule(targets.points), moments + 2 * first * layers.components);
    });
  }

  plugin::Host host_;
  std::array<Index, 3> nodes_;
  Window window_;
  std::vector<Real> coefficients_;
  Spreading<Real> spreading_;
  std::deque<LocalGrid<Real>> grids_;  // one for each layer
  Buffer<Real> extras_;
  Vec3 window_corner_;  // where a point lies whose window begins at the first node
  std::optional<Band<Real>> band_;
  std::deque<Spectrum<Real>> spectra_;
  std::vector<Patch> patches_;
};

}  // namespace

std::unique_ptr<Mesh> Mesh::make(plugin::Host host, const ddf_plan& plan, const Layers& layers) {
  if (plan.real_bytes == 4) return std::make_unique<MeshOf<float>>(host, plan, layers);
  return std::make_unique<MeshOf<double>>(host, plan, layers);
}

}  // namespace ddforce::ewald
