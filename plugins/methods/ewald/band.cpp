#include "plugins/methods/ewald/band.hpp"

#include <numbers>

#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::ewald {

template <class Real>
Band<Real>::Band(const BandRecipe& recipe, const Window& window)
    : recipe_(recipe), window_(window), radian_(recipe.cutoff * recipe.steps.dual()) {
  const Transform& rows = *(along_rows_ = &transform_for(0, 0));
  // The real FFT adds the conjugate modes by itself.
  const double scale = (rows.is_fft() ? 1 : 2) * recipe.cutoff / recipe.steps.determinant();
  for (Index mode = rows.middle(); mode < rows.modes(); ++mode)
    add_line(rows.angles[mode] * radian_[0], scale * rows.weights[mode]);
}

template <class Real>
auto Band<Real>::keep(Index axis, Index name, const auto& make) -> const Transform& {
  auto found = transforms_.find({axis, name});
  if (found == transforms_.end()) found = transforms_.emplace(std::pair(axis, name), make()).first;
  room_ = std::max(room_, found->second.room());
  return found->second;
}

template <class Real>
auto Band<Real>::transform_for(Index axis, double wavenumber) -> const Transform& {
  const Index nodes = recipe_.nodes[axis];
  const auto fft = [&](Index length) -> const Transform& {
    return keep(axis, length, [&] { return Transform::fft(nodes, length, window_); });
  };
  if (axis < recipe_.periodic_axes) return fft(nodes);

  // From here on lengths are in cutoffs.
  const double spacing = norm(recipe_.steps[axis]) / recipe_.cutoff;
  const double extent = norm(recipe_.hull[axis]) / recipe_.cutoff;
  const double span =
      extent + std::max(1.0, errors::reach_of_core(recipe_.tolerance) / recipe_.cutoff);
  const double gap = recipe_.bandwidth / wavenumber;
  if (gap < (axis == 2 ? costs::kLongestColumnGap : costs::kLongestLineGap) * span)
    return fft(fast_length(std::max((extent + gap) / spacing, static_cast<double>(nodes))));

  const double step = std::numbers::pi / span;
  const double slowness = errors::kGradingSlowness * recipe_.bandwidth;
  const auto open_axes = static_cast<double>(3 - recipe_.periodic_axes);
  const double least = errors::finest_grading(recipe_.tolerance, open_axes, recipe_.degree);
  // Across a slab the wavenumber zero has no singularity but a jump, which the midpoints straddle.
  const double closeness = open_axes == 1
                               ? (wavenumber == 0 ? 1 : wavenumber / (2 * step * slowness))
                               : std::max(wavenumber / (2 * step * slowness), least);
  const int power = std::min(std::ilogb(closeness), 0);
  return keep(axis, power, [&] {
    return Transform::graded(
        nodes, {step * spacing, slowness, std::ldexp(1.0, power), recipe_.bandwidth * spacing},
        window_);
  });
}

template <class Real>
void Band<Real>::add_line(Vec3 base, double weight) {
  const Transform& transform = transform_for(1, norm(base));
  Line line{&transform, {}, {std::ssize(columns_), std::ssize(columns_)}};
  const Vec3 along = normalized(radian_[2]);
  for (Index mode = 0; mode < transform.modes(); ++mode) {
    const Vec3 k = base + transform.angles[mode] * radian_[1];
    if (norm(cross(k, along)) >= recipe_.bandwidth) {
      if (line.modes.size() > 0) break;
      continue;
    }
    line.modes = {line.modes.size() > 0 ? line.modes.first : mode, mode + 1};
    columns_.push_back(column_at(k, weight * transform.weights[mode]));
  }
  line.columns.end = std::ssize(columns_);
  lines_.push_back(line);
}

template <class Real>
auto Band<Real>::column_at(Vec3 base, double weight) -> Column {
  const Transform& transform = transform_for(2, norm(base));
  // The column cuts the ball for angles within `half` of `centre`.
  const Vec3 step = radian_[2];
  const double centre = -dot(base, step) / norm_squared(step);
  const double room = square(recipe_.bandwidth) - norm_squared(base + centre * step);
  const double half = std::sqrt(std::max(room, 0.0) / norm_squared(step));
  const auto mode_at = [&](double angle) {
    return std::ranges::lower_bound(transform.angles, angle) - transform.angles.begin();
  };
  return {&transform, {mode_at(centre - half), mode_at(centre + half)}, base, weight};
}

template class Band<float>;
template class Band<double>;

}  // namespace ddforce::ewald
