// The method `ewald`, for boxes with any number of periodic axes.
//
// The kernel splits itself at a cutoff c, into a rest that is zero beyond c and a smooth part whose
// spectrum ends at the wavenumber B / c, where B is the kernel's `split_bandwidth`. The core sums
// the rest over the pairs within c. This method sums the smooth part, with all its periodic images,
// by Fourier transforms on one grid (mesh.hpp).
//
// Any cutoff gives the same result. A longer one has more pairs within it, as c^3, and needs fewer
// modes, as 1 / c^3. So planning is a search for the cutoff at which their sum costs least.
#include <limits>
#include <numbers>

#include "plugins/methods/ewald/mesh.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::ewald {
namespace {

/// Of the cube that has the volume of a ball of radius one.
constexpr double kSideOfUnitBall = 1.61;

/// The sources in a cube of this size around a target, between the levels that were measured.
double crowding_at(const ddf_problem& problem, double size) {
  const double level = std::log2(problem.root_size / size);
  if (level <= 0)
    return problem.crowding[0] * std::exp2(-level * static_cast<double>(problem.periodic_axes));
  const Index coarse = std::min(static_cast<Index>(level), problem.levels - 2);
  const double between = std::min(level - static_cast<double>(coarse), 1.0);
  return std::pow(problem.crowding[coarse], 1 - between) *
         std::pow(std::max(problem.crowding[coarse + 1], problem.crowding[coarse] / 8), between);
}

double node_count(const ddf_plan& plan) {
  return static_cast<double>(plan.grid[0]) * static_cast<double>(plan.grid[1]) *
         static_cast<double>(plan.grid[2]);
}

/// Of the nodes: two for the shortest wave in the band, and along an open axis some more.
double widest_spacing(double cutoff, double bandwidth, bool is_open) {
  return std::numbers::pi * cutoff / bandwidth / (is_open ? errors::kFinerAcrossSlab : 1);
}

/// Along an open axis the grid has the nodes that the windows cover. A period may be shorter than
/// a window, which then wraps round it several times.
void choose_grid(const ddf_problem& problem, double bandwidth, ddf_plan& plan) {
  const Basis hull = Basis::from(problem.hull);
  for (Index axis = 0; axis < 3; ++axis) {
    const bool is_open = axis >= problem.periodic_axes;
    const double steps = norm(hull[axis]) / widest_spacing(plan.cutoff, bandwidth, is_open);
    plan.grid[axis] = is_open     ? static_cast<Index>(std::ceil(steps)) + plan.order
                      : axis == 0 ? 2 * fast_length(steps / 2)
                                  : fast_length(steps);
  }
}

/// Of the grid and its transforms.
double grid_cost(const ddf_problem& problem, const ddf_plan& plan,
                 const ddf_kernel_traits& kernel) {
  const Basis hull = Basis::from(problem.hull);
  std::array<double, 3> modes{};
  for (Index axis = 0; axis < 3; ++axis) {
    modes[axis] =
        axis < problem.periodic_axes
            ? static_cast<double>(plan.grid[axis])
            : costs::ewald_open_modes(axis, norm(hull[axis]) / plan.cutoff, kernel.split_bandwidth);
  }
  const double nodes = node_count(plan);
  const double graded = problem.periodic_axes == 0 ? nodes * modes[0] : 0;
  return costs::ewald_large_grid(nodes) * costs::ewald_grid(plan.real_bytes, nodes,
                                                            modes[0] * modes[1] * modes[2], graded,
                                                            kernel.split_mode_cost);
}

void check_limits(const ddf_problem& problem, const ddf_field& field) {
  if (problem.periodic_axes < 3 && (field.parity == -1 ? field.degree > -2 : field.degree != -1)) {
    throw Error(
        DDF_UNSUPPORTED, "with an open axis it cannot give the field '", field.name,
        "', which would have to be odd and fall as 1/r^2 or faster, or be even and fall as 1/r");
  }
  if (problem.order == 0 && problem.tolerance < errors::kTightestMesh) {
    throw Error(DDF_UNSUPPORTED, "the far field's error cannot go below ", errors::kTightestMesh,
                ", and ", rounded(problem.tolerance), " is needed");
  }
  if (problem.order == 1 || problem.order > Window::kWidest) {
    throw Error(DDF_LIMIT_EXCEEDED, "its order must lie between 2 and ", Window::kWidest, ", got ",
                problem.order);
  }
}

/// Tries cutoffs from the longest down, and keeps the cheapest. The plan's order is the number of
/// nodes that a point covers along each edge.
void make_plan(plugin::Host host, const ddf_problem& problem, const ddf_kernel_traits& kernel,
               ddf_plan& plan) {
  check_limits(problem, *kernel.field);
  const double needed = errors::window_width(problem.tolerance, kernel.isotropic != 0);
  plan.order = problem.order > 0 ? problem.order
                                 : std::min(static_cast<Index>(std::ceil(needed)), Window::kWidest);
  plan.real_bytes = problem.tolerance >= errors::kMeshInSingle ? 4 : 8;
  const auto bytes = static_cast<double>(plan.real_bytes);
  const Layers layers(kernel);
  plan.point_cost = costs::ewald_point(plan.order, plan.real_bytes) *
                    costs::ewald_layered_points(layers.in, layers.extra(), plan.order);
  // A layer's transforms take as long one way as the other.
  const double transforms = static_cast<double>(layers.in + layers.out) / 2;

  const auto targets = static_cast<double>(problem.targets);
  ddf_plan trial = plan;
  double least = std::numeric_limits<double>::infinity();
  // Cutoffs come from a fixed ladder, as a kernel may keep tables for each.
  const double longest =
      std::max(2 * Basis::from(problem.hull).longest_edge(), 1.2 * problem.min_cutoff);
  for (auto rung = static_cast<int>(6 * std::log2(longest));; --rung) {
    trial.cutoff = std::exp2(rung / 6.0);
    choose_grid(problem, kernel.split_bandwidth, trial);
    const double mesh_cost = transforms * grid_cost(problem, trial, kernel);
    // The grid only grows from here. With its spectrum, it may hold some 12 reals for each node
    // of each layer.
    if (trial.cutoff < problem.min_cutoff || mesh_cost > least ||
        12 * bytes * static_cast<double>(layers.count()) * node_count(trial) >
            static_cast<double>(host->memory_limit))
      break;
    const double pairs =
        targets * crowding_at(problem, kSideOfUnitBall * (trial.cutoff + problem.near_margin));
    const double points = (static_cast<double>(problem.sources) + targets) / 2;
    const double cost = mesh_cost + points * trial.point_cost + pairs * problem.near_cost;
    if (cost >= least) continue;
    least = cost;
    plan = trial;
    plan.cell_cost = mesh_cost / node_count(trial);
    // Ranks beyond the number of rows stand idle. That counts against the method, but does not
    // move the cutoff, so that its result is the same on any number of ranks.
    const auto rows = static_cast<double>(trial.grid[1] * trial.grid[2]);
    plan.total_cost =
        cost + mesh_cost * std::max(host->ranks / rows - 1, 0.0) +
        (host->ranks > 1 ? transforms * costs::ewald_traffic(plan.real_bytes, node_count(trial))
                         : 0.0);
  }
  if (plan.cutoff == 0) throw Error(DDF_LIMIT_EXCEEDED, "its coarsest grid exceeds memory_limit");
}

class Ewald {
 public:
  static constexpr bool kAnyField = true;
  static constexpr Index kOpenAxes = 3;

  Ewald(plugin::Host host, const ddf_kernel_instance& kernel) : host_(host), kernel_(kernel) {}

  void plan(const ddf_problem& problem, ddf_plan& plan) const {
    make_plan(host_, problem, *kernel_.traits, plan);
  }

  void prepare(const ddf_setup& setup) {
    const ddf_plan& plan = *setup.plan;
    const ddf_problem& problem = *setup.problem;
    const std::array layout{plan.grid[0], plan.grid[1], plan.grid[2], plan.order, plan.real_bytes};
    if (!mesh_ || layout != layout_) {
      mesh_.reset();
      mesh_ = Mesh::make(host_, plan, Layers(*kernel_.traits));
      layout_ = layout;
    }
    const double bandwidth = kernel_.traits->split_bandwidth;
    BandRecipe recipe{Basis::from(problem.hull),
                      {},
                      {plan.grid[0], plan.grid[1], plan.grid[2]},
                      problem.periodic_axes,
                      plan.cutoff,
                      bandwidth,
                      problem.tolerance,
                      kernel_.traits->field->degree};
    Vec3 corner = Vec3::from(problem.hull_corner);
    for (Index axis = 0; axis < 3; ++axis) {
      recipe.steps[axis] = recipe.hull[axis] / static_cast<double>(plan.grid[axis]);
      if (axis < problem.periodic_axes) continue;
      // The window of the lowest point starts at the first node.
      recipe.steps[axis] =
          widest_spacing(plan.cutoff, bandwidth, true) * normalized(recipe.hull[axis]);
      corner -= static_cast<double>(plan.order - 1) / 2 * recipe.steps[axis];
    }
    mesh_->place(recipe, corner);
    split_ = setup.split;
    point_cost_ = plan.point_cost;
    grid_cost_ = plan.cell_cost * node_count(plan);
  }

  /// Returns the cost of this rank's part.
  double mesh_moments(const ddf_segments& sources, const ddf_segments& targets, double* moments) {
    const auto points =
        static_cast<double>(sources.count * sources.points + targets.count * targets.points);
    mesh_->add_field({&kernel_, split_, Layers(*kernel_.traits)}, sources, targets, moments);
    return points / 2 * point_cost_ + grid_cost_ / host_->ranks;
  }

 private:
  plugin::Host host_;
  ddf_kernel_instance kernel_;
  std::array<Index, 5> layout_{};
  std::unique_ptr<Mesh> mesh_;
  const void* split_ = nullptr;
  double point_cost_ = 0;
  double grid_cost_ = 0;
};

constexpr ddf_method kMethod = plugin::method_table<Ewald, DDF_FAMILY_MESH>(DDF_NEEDS_SPLIT);
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    "ewald", "A smooth split of the kernel, and Fourier transforms on one grid", kMethod);

}  // namespace
}  // namespace ddforce::ewald

const ddf_plugin* ddf_plugin_entry() { return &ddforce::ewald::kPlugin; }
