// The kernel `anisotropic`: Mura's formula for any positive definite stiffness C.
//
// With r = x - x' in core radii, and stress in units of the Voigt average of the shear modulus:
//   dsigma_ab = - eps_ngr C_abvg C_pqwn G_vp,q b_w dx'_r,
// where G is the Green's function convolved with the spreading function 15 / (8 pi R^7).
// Without the factor C_abvg it is the displacement gradient, which shares all the tables. The
// energy's potential (material.hpp) has tables of its own, of the same kinds.
//
// `tensor` sums a series in spherical harmonics (series.hpp, profiles.hpp). The near field reads
// that series from a table (field.hpp), and integrates it along segments (arcs.hpp) and
// over pairs that share an end (hinges.hpp).
#include "plugins/kernels/anisotropic/crystal.hpp"
#include "plugins/kernels/anisotropic/vectorised.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/plane_waves.hpp"

namespace ddforce::anisotropic {
namespace {

/// Rounding in the series' coefficients is not far below.
constexpr double kFinestTolerance = 1e-12;

Index read_qmax(plugin::Host host) {
  const double qmax = host.number("qmax").value_or(0);
  if (qmax < 0 || qmax > kLargestQmax) {
    throw Error(DDF_INVALID_ARGUMENT, "qmax must be from 1 to ", kLargestQmax,
                ", or 0 to follow tol, got ", qmax);
  }
  return static_cast<Index>(qmax);
}

Profiles core_profiles(plugin::Host host, const Series& series) {
  const Quantity quantity = series.quantity();
  return {host,
          text("core", quantity.label()),
          quantity,
          series.terms(),
          std::numeric_limits<double>::infinity(),
          [quantity](double radius, std::span<double> factors) {
            core_factors(quantity, radius, factors);
          }};
}

class Anisotropic {
 public:
  using Split = anisotropic::Split;

  static constexpr auto kFields = kOtherFields;

  Anisotropic(plugin::Host host, double tolerance, const ddf_field& field)
      : kind_(kind_of(field)),
        expansion_(host, read_stiffness(host),
                   kind_ == FieldKind::kPotential ? kPotentialKernel : kForceStress,
                   std::max(tolerance, kFinestTolerance), read_qmax(host)),
        field_(expansion_, core_profiles(host, series()),
               errors::kCrystalTableShare * expansion_.tolerance),
        arc_rules_(series().quantity(), series().shares(), expansion_.tolerance),
        hinge_rules_(arc_rules_, expansion_.tolerance),
        filter_(host, series(), expansion_.tolerance),
        routines_(pick_routines(host->simd, expansion_.single_precision(), kind_)) {
    host.log(DDF_LOG_DEBUG, text("anisotropic: qmax ", series().terms() - 1, ", near field by ",
                                 field_.tabulated() ? "table" : "series"));
  }

  void describe(ddf_kernel_traits& traits) const {
    const double width = costs::crystal_width(series().quantity().components);
    traits.modulus = material().modulus;
    traits.fingerprint = series().name().c_str();
    traits.packed_bytes = routines_.packed_bytes;
    traits.tile = 8;
    traits.pair_cost = field_.cost();
    traits.split_bandwidth = filter_.bandwidth();
    traits.split_pair_cost = costs::crystal_split_pair(traits.pair_cost, filter_.bandwidth());
    traits.split_mode_cost = costs::crystal_mode(expansion_.real_bytes()) * width;
    traits.exact_pair_cost = costs::crystal_close_pair(traits.pair_cost, expansion_.tolerance);
    traits.tensor_cost = expansion_.series_cost();
    traits.split_setup_cost = 2 * expansion_.table_cost();
    traits.is_traceless = static_cast<Index>(kind_ == FieldKind::kPotential);
    if (kind_ == FieldKind::kGradient) return;
    traits.summed_pair_cost[0] = costs::crystal_segment_pair(expansion_.real_bytes()) * width;
    traits.summed_pair_cost[1] = costs::crystal_shared_points(traits.split_pair_cost);
  }

  void tensor(std::span<const Vec3> separations, double* tensors) const {
    const SeriesRoutines& sums = expansion_.patches.routines();
    if (kind_ != FieldKind::kGradient)
      return sums.tensors(material(), series(), field_.profiles(), separations, tensors);
    std::vector<double> values(kForceStress.components * separations.size());
    sums.sum(series(), field_.profiles(), separations, values.data());
    for (Index first = 0; first < std::ssize(values); first += kForceStress.components) {
      write_gradient_tensor(
          [&](Index v, Index w, Index n) { return values[first + 6 * v + voigt(w, n)]; }, tensors);
      tensors += 9 * kGradientField.components;
    }
  }

  void point_stress(const ddf_columns& items) const { routines_.point_field(field_, items); }
  void segment_stress(const ddf_columns& items) const {
    routines_.segment_field(field_, arc_rules_, items);
  }

  void pack_points(std::span<const ddf_point> points, void* packed) const {
    routines_.pack_points(points, packed);
  }
  void sum_points(const void* split, const void* packed, std::span<const Index> sources,
                  std::span<const Vec3> targets, double* field) const {
    routines_.sum_points(field_,
                         {static_cast<const Split*>(split), packed, sources, targets, field});
  }

  void sum_pairs(const void* split, std::array<Index, 2> points,
                 std::span<const ddf_pair> pairs) const {
    routines_.sum_pairs(field_, static_cast<const Split*>(split), points, pairs);
  }
  void integrate_pairs(std::span<const ddf_pair> pairs, std::uint8_t* is_done) const {
    if (kind_ != FieldKind::kGradient)
      routines_.integrate_hinges(field_, hinge_rules_, pairs, is_done);
  }

  /// The mean over n angles is exact up to degree 2 n, which is twice the series' degree and more.
  Vec3 core_force(Vec3 line, Vec3 burgers) const {
    return line_tension(material(), series().degree() + 12, line, burgers);
  }

  void uniform_field(const Stress& stress, double* gradient) const {
    if (kind_ == FieldKind::kGradient) write_gradient_of(material().strain_under(stress), gradient);
  }

  void plane_waves(std::span<const Vec3> directions, double* waves) const {
    const auto stress_of = [this](Vec3 u, Vec3 v) { return material().stress_of(u, v); };
    for (const Vec3 n : directions)
      waves = PlaneWave(n, stress_of).write(kind_ == FieldKind::kGradient, waves);
  }

  Split create_split(double cutoff) const {
    if (filter_.bandwidth() == 0) {
      throw Error(DDF_UNSUPPORTED,
                  "at this tolerance the stiffness is too anisotropic for a mesh "
                  "method (qmax is ",
                  series().terms() - 1, "): use lagrange, chebyshev or direct");
    }
    return {expansion_, filter_, cutoff};
  }
  void long_range(const Split& split, const ddf_modes& modes) const {
    routines_.long_range(material(), split, modes);
  }

 private:
  const Material& material() const { return expansion_.material; }
  const Series& series() const { return expansion_.series; }

  FieldKind kind_;
  Expansion expansion_;
  Field field_;
  ArcRules arc_rules_;
  HingeRules hinge_rules_;
  Filter filter_;
  Routines routines_;
};

constexpr std::array kOptions{
    ddf_option{"stiffness", DDF_OPTION_REALS, 1, nullptr,
               "Elastic constants: 3 (C11,C12,C44), 5 (C11,C12,C13,C33,C44), 21 or 36 values"},
    ddf_option{"orientation", DDF_OPTION_REALS, 0, nullptr,
               "Rotation matrix by rows, which are the box's axes in the crystal's frame"},
    ddf_option{"miller", DDF_OPTION_REALS, 0, nullptr,
               "Miller indices of the box's x, y and z axes: 9 values"},
    ddf_option{"qmax", DDF_OPTION_INT, 0, "0",
               "The series keeps degrees up to 2 qmax + 1; 0 follows tol"}};
constexpr ddf_kernel kKernel = plugin::kernel_table<Anisotropic>();
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    "anisotropic", "Non-singular anisotropic elasticity, for any stiffness", kKernel, kOptions);

}  // namespace
}  // namespace ddforce::anisotropic

const ddf_plugin* ddf_plugin_entry() { return &ddforce::anisotropic::kPlugin; }
