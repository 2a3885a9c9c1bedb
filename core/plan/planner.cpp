#include "core/plan/planner.hpp"

#include "core/base/names.hpp"
#include "core/model/costs.hpp"
#include "core/model/face_errors.hpp"

namespace ddforce {
namespace {

/// The terms that go with a method in a box. Throws if it cannot give the field there.
std::vector<const TermKind*> terms_for(const Plugin& method, Index periodic_axes, bool has_faces,
                                       const ddf_field& field) {
  std::vector<const TermKind*> terms;
  for (const TermKind* term : all_terms()) {
    if (std::ranges::count(term->families, method.method.family) == 0) continue;
    if (term->needs_faces && !has_faces) continue;
    const Index fewest =
        term->fewest_periodic_axes - (term->runs_method ? method.method.open_axes : 0);
    if (periodic_axes < fewest || periodic_axes > term->most_periodic_axes) {
      if (!term->runs_method) continue;
      throw Error(DDF_UNSUPPORTED, method.name, ": it needs ",
                  periodic_axes < fewest ? text(fewest, fewest < 3 ? " or more" : "")
                                         : text("at most ", term->most_periodic_axes),
                  " periodic axes, and the box has ", periodic_axes);
    }
    if (term->serves != nullptr && !term->serves(field)) {
      throw Error(DDF_UNSUPPORTED, method.name, ": in this box it needs the term '", term->name,
                  "', which cannot give the field '", field.name, "'");
    }
    terms.push_back(term);
  }
  return terms;
}

/// Known before any plan is made: with two periods or three, a selector nearly always takes a mesh.
bool expects_mesh(Registry& registry, const Request& request) {
  const auto is_mesh_for_box = [&](const Plugin* plugin) {
    return plugin->method.family == DDF_FAMILY_MESH &&
           request.lattice.dimensions() + plugin->method.open_axes >= 3;
  };
  const Plugin& named = registry.find(Plugin::Kind::kMethod, request.method);
  if (named.method.family != DDF_FAMILY_SELECTOR) return is_mesh_for_box(&named);
  return request.depth < 0 && request.lattice.dimensions() >= 2 &&
         std::ranges::any_of(registry.all(Plugin::Kind::kMethod), is_mesh_for_box);
}

/// The number of Gauss points on a piece that costs least.
Index cheapest_points(const SegmentKernel& kernel, const Survey& survey, bool on_mesh) {
  const auto cost = [&](Index points) {
    return costs::piece(kernel.traits(), kernel.budget().quadrature, static_cast<double>(points),
                        on_mesh,
                        costs::close_neighbours(kernel.orders().reach(points)(1, 1),
                                                survey.mean_piece / survey.line_spacing));
  };
  Index best = 2;
  for (Index points = 3; points < GaussOrders::kMost; ++points)
    best = cost(points) < cost(best) ? points : best;
  return best;
}

bool has_mesh(const ddf_plan& plan) { return plan.cutoff > 0; }

}  // namespace

ErrorBudget budget_for(Registry& registry, const Request& request, Margins margins) {
  if (request.budget) return *request.budget;
  if (request.body.has_faces() && request.tol < errors::kTightestTolWithFaces) {
    throw Error(DDF_UNSUPPORTED, "with free surfaces tol must be at least ",
                errors::kTightestTolWithFaces, ", got ", request.tol);
  }
  if (request.is_for_energy) return errors::share_out_for_energy(request.tol, margins);
  const double share = request.kind == Request::Targets::kPoints ? errors::kShareAtPoints : 1;
  ErrorBudget budget = errors::share_out(share * request.tol, margins);
  if (!expects_mesh(registry, request))
    budget.quadrature = std::min(budget.quadrature, errors::kLoosestQuadratureInTree);
  return budget;
}

Planner::Planner(Services& services, const ddf_field& field, const ErrorBudget& budget)
    : services_(services), kernel_(std::make_shared<SegmentKernel>(services, field, budget)) {}

// A point costs a tree more than it costs a mesh, so a tree may want fewer of them.
Plan Planner::make_plan(const Request& request, const Survey& survey) {
  const Index in_tree = cheapest_points(*kernel_, survey, false);
  const Index on_mesh = cheapest_points(*kernel_, survey, true);
  Plan plan = expects_mesh(services_.registry, request)
                  ? plan_with(request, survey, on_mesh, mesh_problem_, false)
                  : plan_with(request, survey, in_tree, tree_problem_, request.depth >= 0);
  if (has_mesh(plan.far_field) && plan.orders.source != on_mesh)
    plan = plan_with(request, survey, on_mesh, mesh_problem_, false);
  if (std::isfinite(plan.far_field.min_size) && plan.orders.source != in_tree)
    plan = plan_with(request, survey, in_tree, tree_problem_, true);

  double cost = plan.far_field.total_cost;
  if (!has_mesh(plan.far_field)) plan.tree = plan_tree(plan, request.depth, cost);
  announce(plan, cost);
  return plan;
}

Plan Planner::plan_with(const Request& request, const Survey& survey, Index points,
                        SteadyProblem& steady, bool trees_only) {
  Plan plan;
  plan.budget = kernel_->budget();
  plan.orders = {points, request.kind == Request::Targets::kPoints ? 1 : points};
  plan.lattice = request.lattice;
  plan.body = request.body;
  plan.root = survey.root;
  plan.problem = steady.follow(services_.tables, *kernel_, request, survey, plan.orders,
                               plan.budget.far_field);
  plan.by_pairs = kernel_->sums_pairs() && request.kind != Request::Targets::kPoints;
  ddf_problem& problem = plan.problem.fields;
  problem.near_cost =
      costs::near_points(kernel_->traits(), plan.by_pairs, static_cast<double>(points));
  // Of the longest piece, as that is rounded, so that the plan stays put.
  if (plan.by_pairs) problem.near_margin = 0.7 * outermost_point(points) * survey.longest_piece;
  const auto [method, far_field] = choose(request.method, plan.problem.view(), trees_only);
  plan.method = method->name();
  plan.far_field = far_field;
  plan.terms =
      terms_for(method->plugin(), plan.lattice.dimensions(), plan.body.has_faces(), request.field);
  return plan;
}

// ---- Choosing the method ----

const Method& Planner::instance(const Plugin& plugin) {
  auto& method = methods_[plugin.name];
  if (!method) method = std::make_unique<Method>(services_, plugin, *kernel_);
  return *method;
}

// A method knows its own costs. Those of the core's and the kernel's parts are added here.
Planner::Offer Planner::offer_of(const Plugin& plugin, const ddf_problem& problem) {
  const Method& method = instance(plugin);
  terms_for(plugin, problem.periodic_axes, false, kernel_->field());
  ddf_plan plan = method.plan(problem);
  const ddf_kernel_traits& traits = kernel_->traits();
  if (has_mesh(plan)) {
    plan.setup_cost += traits.split_setup_cost;
    return {&method, plan};
  }
  if (!(plan.total_cost > 0))
    plan.total_cost =
        costs::tree(problem, plan, {costs::near_cells(problem, plan), traits.pair_cost});
  if (problem.periodic_axes > 0) {
    plan.setup_cost +=
        costs::image_table(problem.periodic_axes, errors::kDistantImagesShare * problem.tolerance,
                           kernel_->sharpness(), traits.tensor_cost);
  }
  return {&method, plan};
}

std::vector<Planner::Offer> Planner::all_offers(const ddf_problem& problem, std::string& refusals) {
  std::vector<Offer> offers;
  for (const Plugin* plugin : services_.registry.all(Plugin::Kind::kMethod)) {
    if (plugin->method.family == DDF_FAMILY_SELECTOR) continue;
    try {
      offers.push_back(offer_of(*plugin, problem));
    } catch (const Error& error) {
      if (error.status() != DDF_UNSUPPORTED && error.status() != DDF_LIMIT_EXCEEDED) throw;
      refusals += text("; ", error.what());
    }
  }
  return offers;
}

Planner::Offer Planner::select(const Method& selector, const ddf_problem& problem,
                               bool trees_only) {
  std::string refusals;
  std::vector<Offer> offers = all_offers(problem, refusals);
  std::erase_if(offers,
                [&](const Offer& offer) { return trees_only && std::isinf(offer.plan.min_size); });
  if (offers.empty()) throw Error(DDF_UNSUPPORTED, "no method can do this", refusals);
  std::vector<ddf_candidate> candidates;
  candidates.reserve(offers.size());
  for (const auto& [method, plan] : offers)
    candidates.push_back({method->name().c_str(), method->family(), &plan});
  Index chosen = -1;
  selector.call(&ddf_method::choose, &problem, std::ssize(candidates), candidates.data(), &chosen);
  if (chosen < 0 || chosen >= std::ssize(offers)) {
    throw Error(DDF_PLUGIN_FAILURE, "the method '", selector.name(),
                "' chose none of its candidates");
  }
  return offers[chosen];
}

Planner::Offer Planner::choose(const std::string& name, const ddf_problem& problem,
                               bool trees_only) {
  const Plugin& plugin = services_.registry.find(Plugin::Kind::kMethod, name);
  if (plugin.method.family == DDF_FAMILY_SELECTOR)
    return select(instance(plugin), problem, trees_only);
  try {
    return offer_of(plugin, problem);
  } catch (const Error& error) {
    if (error.status() != DDF_UNSUPPORTED) throw;
    std::string unused;
    std::vector<std::string> others;
    for (const Offer& other : all_offers(problem, unused)) others.push_back(other.method->name());
    throw Error(DDF_UNSUPPORTED, error.what(), ". Methods that can do this: ", join(others));
  }
}

// ---- The rest of the plan ----

// The farther the tree reaches among the root's images, the smoother the rest. Its translations
// reach twice as far as its near cells at almost no cost; sums of points do only if they are few.
TreePlan Planner::plan_tree(const Plan& plan, int depth, double& cost) {
  const ddf_plan& far_field = plan.far_field;
  const ddf_problem& problem = plan.problem.fields;
  const Basis shape = Basis::from(problem.shape);
  if (!stencil_.is_for(shape, far_field.min_gap, far_field.min_distance))
    stencil_ = CellStencil(shape, far_field.min_gap, far_field.min_distance);

  double image_cost = kernel_->traits().pair_cost * static_cast<double>(problem.sources) *
                      static_cast<double>(problem.targets);
  for (Index axis = 0; axis < 3; ++axis)
    image_cost = std::ldexp(image_cost, plan.root.doublings(axis));
  std::vector<Coordinates> offsets = stencil_.near_offsets();
  if (plan.root.size() >= far_field.min_size || image_cost < costs::kCheapImage)
    offsets.insert(offsets.end(), stencil_.far_offsets().begin(), stencil_.far_offsets().end());
  const int axes = plan.root.periodic_axes();
  std::erase_if(offsets, [axes](Coordinates offset) { return !is_along_periods(offset, axes); });
  if (axes == 0) return {stencil_, offsets, depth};

  TreePlan tree{stencil_, {}, depth};
  services_.report.time("tables", [&] {
    tree.root_offsets = near_images_.widen(
        services_,
        {*kernel_, shape, axes, offsets, errors::kDistantImagesShare * problem.tolerance});
  });
  cost += image_cost * static_cast<double>(tree.root_offsets.size() - offsets.size());
  return tree;
}

// Each is said once, and a warning again only if the cost has grown much.
void Planner::announce(const Plan& plan, double cost) {
  if (std::exchange(announced_method_, plan.method) != plan.method) {
    services_.log.write(DDF_LOG_INFO, "using the method ", plan.method,
                        plan.far_field.order > 0 ? text(" at order ", plan.far_field.order) : "");
  }
  const std::string warning =
      costs::warning_if_slow(text("each evaluation with the method ", plan.method), cost,
                             Index{services_.team.size()} * services_.ranks.size());
  if (warning.empty() || cost < 4 * announced_cost_) return;
  announced_cost_ = cost;
  services_.log.warn(warning + "; a looser tol or another method may be much faster");
}

}  // namespace ddforce
