#include "core/plan/margins.hpp"

#include <numbers>

#include "core/model/costs.hpp"
#include "core/model/face_errors.hpp"
#include "core/plan/node_sketch.hpp"

namespace ddforce {
namespace {

constexpr double kQuarterOverPi = std::numbers::inv_pi / 4;

/// What the method approximated in a pass.
struct FarField {
  double size;  ///< its root mean square
  double range;
  bool is_on_mesh;
};

Margins margins_for_forces(Services& services, const Request& request, const Census& sources,
                           const FarField& far_field, double images, const FieldRows& moments) {
  // A neighbour pushes a node with about b^2 / 4 pi, and a line at distance d with length / d of
  // it.
  const double neighbour = kQuarterOverPi * sources.burgers_squared;
  // A loop that lies within its core all but cancels itself, and is still held to tol.
  constexpr double kOutsideCore = 3;
  const double within_core = std::min(sources.typical_length / kOutsideCore, 1.0);
  const double floor = square(square(within_core)) * sources.force_floor(request.lattice);
  const double result = std::max(
      nodal_force_norm(services, request.lattice, request.sources, moments.as<EndStress>()) /
          std::sqrt(sources.count),
      floor);
  const double far =
      std::max(far_field.size * std::sqrt(sources.burgers_squared) * sources.typical_length / 3,
               3 * neighbour * std::min(sources.typical_length / far_field.range, 1.0));
  // Forces near the floor mark a regular array.
  const double aliased =
      far_field.is_on_mesh ? errors::kMeshOnRegularArrays * square(floor / result) : 0;
  const double for_images = images / std::sqrt(sources.count) / result / errors::kUsualImageForces;
  return {std::max(neighbour / result / errors::kUsualExcess, for_images),
          std::max(far / result / errors::kUsualExcess, aliased)};
}

// Seen from far outside, the segments' fields cancel to that of a dipole, but their errors do not.
// So the terms are taken to add up at random, from a distance no less than the network's width.
Margins margins_for_points(Services& services, const Request& request, const Survey& survey,
                           const FarField& far_field, const FieldRows& moments) {
  const Census& sources = survey.sources;
  const Basis& edges = request.lattice.edges();
  const double strength =
      kQuarterOverPi * std::sqrt(sources.burgers_squared * sources.count) * sources.typical_length;
  const double width_squared =
      square(survey.line_spacing) + norm_squared(edges.combine(sources.bounds.extent())) / 4;
  const Vec3 centre = edges.combine(sources.bounds.centre());
  const Index components = request.field.components;
  std::array<double, 2> squares{};  // of the result, and of its terms
  for (Index i = 0; i < moments.size(); ++i) {
    for (Index s = 0; s < components; ++s)
      squares[0] += square(moments[i][s] + moments[i][components + s]);
    squares[1] +=
        square(strength) * std::pow(width_squared + norm_squared(request.targets[i].start - centre),
                                    request.field.degree);
  }
  services.ranks.reduce(squares, Communicator::Reduction::kSum);
  const double result = std::sqrt(squares[0] / survey.targets.count);
  const double terms = std::sqrt(squares[1] / survey.targets.count);
  const double near = terms / result / errors::kUsualExcess;
  double far = std::max(far_field.size, std::isfinite(far_field.range) ? terms : 0);
  if (!far_field.is_on_mesh) return {near, far / result / errors::kUsualExcess};

  // The field dies out above a slab, but the errors of its mesh stay as large as they are among the
  // lines, where the smooth part of the field is that of a line a third of the cutoff away.
  if (request.lattice.dimensions() < 3) {
    far = std::max(far, 3 * kQuarterOverPi * std::sqrt(sources.burgers_squared) *
                            std::pow(far_field.range, request.field.degree + 1));
  }
  // A field that cancels much may be that of a regular array.
  const double aliased = std::min(far / result, errors::kMeshOnRegularArrays);
  // If a mesh carries all of the field, the sources may be small loops.
  const double share = std::min(far_field.size / result, 1.0);
  return {near, std::max(aliased * far / result / errors::kUsualExcess,
                         errors::kMeshOnSmallLoops * square(square(share)))};
}

/// The terms between a piece and all those up to a radius from it, if they had one sign. The unit
/// is b^2 length / 4 pi, and a lone line has between one and two.
double terms_within(double radius, const Survey& survey, const Plan& plan) {
  constexpr double kSideOfUnitBall = 1.61;  // of the cube with that volume
  if (!std::isfinite(radius)) return 0;
  const ddf_problem problem = plan.problem.view();
  const double points =
      costs::crowding(problem, std::log2(problem.root_size / (kSideOfUnitBall * radius)));
  return points / static_cast<double>(plan.orders.source) * survey.mean_piece / radius;
}

// The largest terms of the energy are those of each segment with itself and with its neighbours.
// They cancel in a narrow dipole, and in a loop as small as its core. In a dense wall those of many
// parallel lines cancel too, while their errors all have one sign. Errors are largest where a rule
// changes: at the reach of the close pairs, and where the far field begins.
Margins margins_for_energy(Services& services, const Request& request, const Survey& survey,
                           const Plan& plan, const FarField& far_field, const FieldRows& moments) {
  const double close =
      errors::kCrowdInEnergy * terms_within(2 * std::max(survey.mean_piece, 1.0), survey, plan);
  const double distant =
      (far_field.is_on_mesh ? errors::kCrowdInEnergy : errors::kCrowdOfTreeInEnergy) *
      terms_within(far_field.range, survey, plan);
  const double measured = far_field.size * (far_field.is_on_mesh ? 1 : errors::kRoughShareOfTree);
  std::array<double, 3> sums{energy_in(services.team, request.sources, moments), 0, 0};
  auto& [energy, near, far] = sums;
  for (const Segment& segment : request.sources) {
    const double length = norm(segment.line);
    const double burgers = norm(segment.burgers);
    const double own = kQuarterOverPi * square(burgers) * length;
    near += own * (std::log(2 * length + std::numbers::e) + close);
    far += burgers * length * measured / 2 + own * distant;
  }
  services.ranks.reduce(sums, Communicator::Reduction::kSum);
  const double result = std::abs(energy) * errors::kUsualExcessInEnergy;
  return {near / result, far / result};
}

/// Margins are powers of four, so that they rarely change.
double rounded_margin(double needed) {
  return needed > 1 ? round_up_geometrically(needed, 0.5) : 1;
}

}  // namespace

double energy_in(const Team& team, std::span<const Segment> segments, const FieldRows& potential) {
  return team.sum_rows<double>(std::ssize(segments), [&](double& sum, Index i) {
    const auto product = [&](const double* moment) {
      return dot(segments[i].burgers, Basis::from(moment).project(segments[i].line));
    };
    sum += (product(potential[i]) + product(potential[i] + 9)) / 2;
  });
}

Margins measure_margins(Services& services, const Request& request, const Survey& survey,
                        const Plan& plan, const Sum& sum, const FieldRows& moments) {
  const auto targets = static_cast<double>(plan.problem.fields.targets);
  const FarField far_field{std::sqrt(services.ranks.sum(sum.far_squares) / targets), sum.far_range,
                           !plan.tree};
  const double images =
      plan.body.has_faces() ? std::sqrt(services.ranks.sum(sum.image_squares)) : 0;
  Margins needed =
      request.is_for_energy
          ? margins_for_energy(services, request, survey, plan, far_field, moments)
      : request.kind == Request::Targets::kPoints
          ? margins_for_points(services, request, survey, far_field, moments)
          : margins_for_forces(services, request, survey.sources, far_field, images, moments);
  if (images > 0 && request.kind == Request::Targets::kPoints) {
    // Near a free face the images cancel much of the field of the lines, but none of its errors.
    const double result = std::sqrt(services.ranks.sum(moments.sum_of_squares(services.team)));
    const double for_images = images / result / errors::kUsualExcessOfImages;
    needed = {std::max(needed.near, for_images), std::max(needed.far, for_images)};
  }
  const double widest =
      request.is_for_energy ? errors::kWidestMarginInEnergy : errors::kWidestMargin;
  needed = {std::min(needed.near, widest), std::min(needed.far, widest)};
  if (request.order > 0) needed.far = 1;  // the user has taken charge of it
  return needed;
}

// A margin is given up only when half of it would do, so that it does not come and go.
bool adjust_margins(Margins& margins, Margins needed) {
  const Margins wanted{rounded_margin(needed.near), rounded_margin(needed.far)};
  if (wanted.near <= margins.near && wanted.far <= margins.far) {
    margins = {std::min(margins.near, rounded_margin(2 * needed.near)),
               std::min(margins.far, rounded_margin(2 * needed.far))};
    return true;
  }
  margins = {std::max(margins.near, wanted.near), std::max(margins.far, wanted.far)};
  return false;
}

}  // namespace ddforce
