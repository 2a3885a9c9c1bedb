#include "plugins/methods/spherical/translator.hpp"

#include <complex>
#include <map>
#include <tuple>

namespace ddforce::spherical {
namespace {

template <class Real>
Buffer<Row<Real>> axial_table(Index order, Index width) {
  Buffer<Row<Real>> table((max_azimuth(order) + 1) * width * width, Row<Real>{});
  for (Index m = 0; m <= max_azimuth(order); ++m) {
    for (Index n = m; n <= series::multipole_degree(order); ++n) {
      for (Index j = m; j < width; ++j) {
        const auto [harmonic, biharmonic] = axial_factors(n, j, m);
        table[(m * width + n) * width + j] = series::kernel_row<Real>(harmonic, biharmonic);
      }
    }
  }
  return table;
}

template <class Real>
void append_phases(const series::Shot& shot, std::vector<Pair<Real>>& phases) {
  const std::complex<double> step =
      std::polar(1.0, std::atan2(shot.separation.y, shot.separation.x));
  std::complex<double> phase = 1;
  for (Index m = 0; m <= series::local_degree(shot.order); ++m, phase *= step) {
    phases.push_back({static_cast<Real>(phase.imag()), static_cast<Real>(phase.real())});
  }
}

/// For a target that the turn about z has brought to (x, 0, z).
template <class Real>
void append_tilts(Index order, double x, double z, const Gradient& gradient,
                  std::vector<Pair<Real>>& tilts) {
  const double distance = std::hypot(x, z);
  Rotation rotation({{Vec3{z, 0, -x} / distance, Vec3{0, 1, 0}, Vec3{x, 0, z} / distance}},
                    gradient);
  double scale = 1;
  for (Index n = 0; n <= series::local_degree(order); ++n, scale /= distance) {
    if (n > 0) rotation.raise_degree();
    for (Index before = 0; before <= n; ++before) {
      for (Index after = 0; after <= std::min(n, max_azimuth(order)); ++after) {
        const double sines = before > 0 && after > 0 ? rotation(sine(after), sine(before)) : 0;
        tilts.push_back({static_cast<Real>(scale * sines),
                         static_cast<Real>(scale * rotation(cosine(after), cosine(before)))});
      }
    }
  }
}

}  // namespace

template <class Real>
Translator<Real>::Translator(int simd, Index order, std::span<const series::Shot> shots)
    : shoot_(pick_shoot<Real>(simd)) {
  tables_.order = order;
  tables_.axial = axial_table<Real>(order, tables_.width());
  const Gradient gradient(solid_harmonics(series::local_degree(order)).gradient,
                          &series::Term::upper, &series::Term::lower);
  std::map<std::tuple<Index, double, double>, Index> tilts;  // shared around the z axis
  for (const series::Shot& shot : shots) {
    const auto [x, y, z] = shot.separation;
    const double across = std::hypot(x, y);
    const auto [tilt, is_new] = tilts.try_emplace({shot.order, across, z}, tables_.tilts.size());
    if (is_new) append_tilts(shot.order, across, z, gradient, tables_.tilts);
    const double distance = norm(shot.separation);
    tables_.aims.push_back({series::kernel_row<Real>(1 / distance, distance), shot.order,
                            max_azimuth(shot.order), std::ssize(tables_.phases), tilt->second});
    append_phases(shot, tables_.phases);
  }
}

template <class Real>
const Row<Real>* Translator<Real>::sum(std::span<const ddf_translation> translations,
                                       const Row<Real>* multipoles, Row<Real>* scratch) const {
  const Index rows = 1 + tables_.width() * tables_.width();
  std::fill_n(scratch, rows, Row<Real>{});
  shoot_(tables_, translations, multipoles, scratch + 1, scratch + rows);
  return scratch + 1;
}

template class Translator<float>;
template class Translator<double>;

}  // namespace ddforce::spherical
