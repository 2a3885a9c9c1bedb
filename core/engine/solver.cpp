#include "core/engine/solver.hpp"

#include "core/close/gauss_points.hpp"
#include "core/parallel/ghosts.hpp"
#include "core/parallel/piece_work.hpp"

namespace ddforce {
namespace {

/// The cost of correcting a close pair, in pairs of points.
constexpr double kClosePairCost = 60;

/// More points a piece cost more in the method, and leave fewer pairs close. `point_cost` is in
/// close pairs; it and the rest are fitted to the phases of runs on evolved networks.
Index cheapest_gauss_order(const GaussOrders& orders, double length_over_spacing,
                           double point_cost) {
  Index best = 2;
  double least = std::numeric_limits<double>::infinity();
  for (Index order = 2; order < GaussOrders::kMost; ++order) {
    const double reach = orders.reach(order)(1, 1);
    // Its own line; the lines that it is tangled with; and the rest, at twice their mean density.
    const double close_pairs =
        2 * reach + 0.4 * square(reach) + 8.4 * cube(reach) * square(length_over_spacing);
    const auto points = static_cast<double>(order);
    const double cost = point_cost * points + close_pairs * (0.8 + 0.05 * points * points);
    if (cost < least) {
      least = cost;
      best = order;
    }
  }
  return best;
}

}  // namespace

Solver::Solver(Services& services, const ErrorBudget& budget)
    : services_(services),
      material_(std::make_shared<Material>(services, budget)),
      mesh_sum_(services),
      planner_(services, material_->kernel),
      tree_sum_(services),
      sources_(services),
      targets_(services) {}

Outcome Solver::evaluate(const Request& request, std::span<EndStress> results) {
  Report& report = services_.report;
  const bool same = request.kind == Request::Targets::kSources;
  Outcome outcome;
  report.time("plan", [&] {
    outcome.sources = Survey::take(services_, request.lattice, request.sources);
    outcome.targets =
        same ? outcome.sources : Survey::take(services_, request.lattice, request.targets);
  });
  if (outcome.sources.length == 0 || outcome.targets.count == 0) {
    services_.registry.find(Plugin::Kind::kMethod, request.method);
    std::ranges::fill(results, EndStress{});
    return outcome;
  }

  const RootCell root = make_root(request, outcome);
  Plan plan{};
  report.time("plan", [&] { plan = make_plan(request, root, outcome); });
  const PointOrders orders = plan.orders;
  const Job job{material_->kernel, *plan.choice.method, *plan.problem,
                plan.choice.plan,  request.lattice,     root,
                request.depth};
  report_choices(job, orders);

  share_pieces(request, job, orders);
  LocalShare& targets = same ? sources_ : targets_;
  const FarFieldSize far = sum_stress(job, targets.tree(), orders);

  report.time("exchange", [&] {
    Pieces& pieces = same ? source_pieces_ : target_pieces_;
    targets.give_back(results_, pieces.results_for(results));
    pieces.merge(services_.team, results);
    outcome.far_stress =
        std::sqrt(services_.ranks.sum(far.squares) / static_cast<double>(job.problem.targets));
  });
  outcome.far_range = far.shortest_range;
  outcome.on_mesh = job.method.family() == DDF_FAMILY_MESH;
  return outcome;
}

// A forced depth counts cells along the host's box, if that is the whole domain.
RootCell Solver::make_root(const Request& request, const Outcome& outcome) {
  Bounds contents = outcome.sources.bounds;
  contents += outcome.targets.bounds;
  const bool in_box = request.depth >= 0 && request.lattice.dimensions() == 0 &&
                      min(contents.low, request.box.low) == request.box.low &&
                      max(contents.high, request.box.high) == request.box.high;
  return {request.lattice, in_box ? request.box : contents, in_box};
}

// A piece that is long beside its fellows, or beside the gaps between lines, is close to too many.
double Solver::cut_pieces(const Request& request, const Survey& survey, const RootCell& root) {
  const double spacing = survey.line_spacing(request.lattice);
  const double mean = survey.length / survey.count;
  double longest = std::min(2 * mean, std::max(spacing, 1.0));
  if (request.depth >= 0) {
    longest =
        std::min(longest, std::max(root.cell_size(root.base_level() + request.depth), mean / 16));
  }
  longest = round_up_geometrically(std::min(longest, 0.8 * request.lattice.shortest_period()), 4);
  longest_piece_ = std::min(longest, round_up_geometrically(survey.longest, 4));

  source_pieces_.cut(services_.team, request.lattice, request.sources, longest);
  if (request.kind != Request::Targets::kSources) {
    target_pieces_.cut(services_.team, request.lattice, request.targets, longest);
  }
  return std::min(mean, longest) / spacing;
}

Solver::Plan Solver::make_plan(const Request& request, const RootCell& root, Outcome& outcome) {
  const double length_over_spacing = cut_pieces(request, outcome.sources, root);
  const auto sources = source_pieces_.all();
  const auto targets = request.kind == Request::Targets::kSources ? sources : target_pieces_.all();
  const auto count = [&](std::span<const Segment> pieces) {
    return static_cast<Index>(services_.ranks.sum(static_cast<double>(pieces.size())));
  };
  const Crowding crowding = measure_crowding(services_, root, sources, targets);
  outcome.crowded_radius = 0.62 * size_holding(crowding, root, 40);
  const SteadyProblem::Facts facts{
      material_->kernel,
      request.lattice,
      root,
      crowding,
      count(sources),
      count(targets),
      outcome.sources.line_spacing(request.lattice),
      longest_piece_,
      material_->budget.far_field,
      request.order,
      request.kind == Request::Targets::kSources ? DDF_TARGETS_ON_LINES : DDF_TARGETS_ANYWHERE};
  const auto plan_with = [&](Index order, SteadyProblem& steady, bool trees_only) {
    const PointOrders orders{order, request.kind == Request::Targets::kPoints ? 1 : order};
    const ddf_problem& problem =
        steady.follow(services_.tables, facts, orders.source, orders.target);
    return Plan{orders, &problem, planner_.choose(request.method, problem, trees_only)};
  };

  // A point costs a tree more than it costs a mesh, so a tree may want fewer of them.
  const GaussOrders& orders = material_->pairs.orders();
  const Index tree_order = cheapest_gauss_order(orders, length_over_spacing, 24);
  if (!request.expects_mesh(services_.registry))
    return plan_with(tree_order, tree_problem_, request.depth >= 0);
  const Plan plan =
      plan_with(cheapest_gauss_order(orders, length_over_spacing, 8), mesh_problem_, false);
  if (plan.choice.method->family() != DDF_FAMILY_TREE || plan.orders.source == tree_order)
    return plan;
  return plan_with(tree_order, tree_problem_, true);
}

void Solver::share_pieces(const Request& request, const Job& job, PointOrders orders) {
  const Index leaf_size = std::clamp<Index>(job.kernel.traits().tile, 8, 16);
  const bool same = request.kind == Request::Targets::kSources;
  sources_.take(job.root, source_pieces_.all(), leaf_size);
  if (!same) targets_.take(job.root, target_pieces_.all(), leaf_size);

  if (services_.ranks.size() == 1) return;

  const ddf_kernel_traits& traits = job.kernel.traits();
  PieceCosts costs{material_->pairs.orders().reach(orders.source),
                   kClosePairCost * traits.pair_cost};
  if (job.method.family() == DDF_FAMILY_MESH) {
    costs.cutoff = job.plan.cutoff;
    costs.cutoff_pair = static_cast<double>(orders.source * orders.target) * traits.split_pair_cost;
    costs.piece = static_cast<double>(orders.target) * job.plan.point_cost;
  }
  LocalShare& targets = same ? sources_ : targets_;
  std::optional<Partition> better;
  services_.report.time("exchange", [&] {
    fetch_ghosts(job.lattice, targets.tree(), costs.reach(), leaf_size);
    better = partition_by_work(
        services_.ranks, services_.team,
        {job.lattice, job.root, targets.tree(), {&sources_.tree(), &ghosts_}}, costs);
  });
  if (better) {
    targets.share(job.root, *better);
    services_.report.time(
        "exchange", [&] { fetch_ghosts(job.lattice, targets.tree(), costs.reach(), leaf_size); });
  }
  services_.report.count("ghosts", ghosts_.segments().size());
}

void Solver::fetch_ghosts(const Lattice& lattice, const SegmentTree& targets, const Reach& reach,
                          Index leaf_size) {
  const SegmentTree& own = sources_.tree();
  const auto selection = select_ghosts(services_.ranks, lattice, own, targets, reach);
  ghosts_.build(services_.team,
                services_.ranks.exchange(pack_ghosts(selection, own.segments())).rows, leaf_size);
}

void Solver::make_points(const SegmentTree& targets, PointOrders orders, bool of_ghosts) {
  const Team& team = services_.team;
  make_source_points(team, sources_.tree().segments(), orders.source, source_points_);
  if (of_ghosts) make_source_points(team, ghosts_.segments(), orders.source, ghost_points_);
  make_target_points(team, targets.segments(), orders.target, target_points_);
  services_.report.count("pieces", sources_.tree().segments().size());
  services_.report.count("points", source_points_.size());
}

// The pairs that need only ghosts go into a backlog, which fills the waits of the method's
// messages.
FarFieldSize Solver::sum_stress(const Job& job, const SegmentTree& targets, PointOrders orders) {
  const Team& team = services_.team;
  const bool on_mesh = job.method.family() == DDF_FAMILY_MESH;
  services_.report.time("sort", [&] {
    make_points(targets, orders, on_mesh);
    point_stress_.resize(target_points_.size());
    results_.resize(targets.segments().size());
    team.for_rows(std::ssize(results_), [&](Index i) { results_[i] = {}; });
  });

  Backlog backlog(services_.ranks, team, services_.report);
  if (on_mesh) {
    mesh_sum_.prepare(job);
    mesh_sum_.queue_short_range(job, {sources_.tree(), source_points_, orders.source},
                                {ghosts_, ghost_points_, orders.source},
                                {targets, target_points_, orders.target}, results_, backlog);
  }
  const Backlog::Account close{"close", "close_pairs",
                               kClosePairCost * job.kernel.traits().pair_cost};
  const ClosePairs with_ghosts(material_->pairs, job.lattice, targets, ghosts_, orders, results_);
  const ClosePairs with_own(material_->pairs, job.lattice, targets, sources_.tree(), orders,
                            results_);
  backlog.add(close, with_ghosts.loop());
  backlog.add(close, with_own.loop());

  const FarFieldSize far =
      on_mesh ? mesh_sum_.long_range(job, source_points_, target_points_, point_stress_)
              : tree_sum_.evaluate(job, source_points_, target_points_, point_stress_);
  backlog.finish();

  services_.report.time("far", [&] {
    const auto& rule = gauss_rule(orders.target);
    team.for_rows(std::ssize(results_), [&](Index i) {
      results_[i] += integrate_points(rule, &point_stress_[i * orders.target]);
    });
  });
  return far;
}

void Solver::report_choices(const Job& job, PointOrders orders) {
  Report& report = services_.report;
  const auto real = [](Index whole) { return static_cast<double>(whole); };
  report.choose("method", Value::word(job.method.name()));
  report.choose("order", Value::integer(real(job.plan.order)));
  report.choose("gauss_points", Value::integer(real(orders.source)));
  report.choose("grid", Value::reals({real(job.plan.grid[0]), real(job.plan.grid[1]),
                                      real(job.plan.grid[2])}));
  const double core_radius = services_.options.number("core_radius");
  report.choose("cutoff", Value::real(job.plan.cutoff * core_radius));
  report.choose("piece_length", Value::real(longest_piece_ * core_radius));
}

}  // namespace ddforce
