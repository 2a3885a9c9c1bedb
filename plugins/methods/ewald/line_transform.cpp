#include "plugins/methods/ewald/line_transform.hpp"

#include <numbers>

namespace ddforce::ewald {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

template <class Real>
void add_mode(LineTransform<Real>& transform, double angle, double width, const Window& window) {
  transform.angles.push_back(angle);
  transform.weights.push_back(
      static_cast<Real>(width / kTurn / square(window.transform(angle / kTurn))));
}

}  // namespace

template <class Real>
LineTransform<Real> LineTransform<Real>::fft(Index nodes, Index length, const Window& window) {
  LineTransform made;
  made.nodes = nodes;
  made.length = length;
  const double step = kTurn / static_cast<double>(length);
  for (Index k = -(length - 1) / 2; 2 * k < length; ++k)
    add_mode(made, static_cast<double>(k) * step, step, window);
  for (Index k = 0; k < length; ++k)
    made.phases.emplace_back(std::polar(1.0, -static_cast<double>(k) * step));
  return made;
}

template <class Real>
LineTransform<Real> LineTransform<Real>::graded(Index nodes, const Grading& grading,
                                                const Window& window) {
  const auto [step, s, closeness, widest] = grading;
  // ln(1 + exp(x)) and its derivative, without overflow.
  const auto ramp = [](double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); };
  const auto slope = [](double x) { return (1 + std::tanh(x / 2)) / 2; };
  const double shift = std::log(closeness);
  const auto angle_at = [&, step = step, s = s](double t) {
    return step * s * (ramp(shift + t / s) - ramp(shift - t / s));
  };
  Index half = 0;
  while (angle_at(static_cast<double>(half) + 0.5) < widest) ++half;

  LineTransform made;
  made.nodes = nodes;
  for (Index k = -half; k < half; ++k) {
    const double t = static_cast<double>(k) + 0.5;
    add_mode(made, angle_at(t), step * (slope(shift + t / s) + slope(shift - t / s)), window);
    for (Index node = 0; node < nodes; ++node)
      made.phases.emplace_back(std::polar(1.0, -made.angles.back() * static_cast<double>(node)));
  }
  made.phases.resize(made.phases.size() + nodes);
  return made;
}

template struct LineTransform<float>;
template struct LineTransform<double>;

}  // namespace ddforce::ewald
