// The kernel `isotropic`: the non-singular theory of Cai, Arsenlis, Weinberger and Bulatov (2006).
//
// With r = x - x', R = sqrt(r^2 + 1) in core radii, and stress in units of mu:
//   dsigma_ab = 1/8pi R_,ipp b_m (eps_ima dx'_b + eps_imb dx'_a)
//             + 1/(4pi (1-nu)) b_m eps_imk (R_,iab - delta_ab R_,ipp) dx'_k
// It also gives the displacement gradient (gradient-inl.hpp) and the energy (potential-inl.hpp).
#include <numbers>

#include "plugins/kernels/isotropic/vectorised.hpp"
#include "plugins/support/entry.hpp"
#include "plugins/support/models/costs.hpp"
#include "plugins/support/models/errors.hpp"
#include "plugins/support/plane_waves.hpp"

namespace ddforce::isotropic {
namespace {

/// u v + v u, plus a multiple of the identity.
Stress paired(Vec3 u, Vec3 v, double all) {
  return {{2 * u.x * v.x + all, 2 * u.y * v.y + all, 2 * u.z * v.z + all, u.y * v.z + u.z * v.y,
           u.x * v.z + u.z * v.x, u.x * v.y + u.y * v.x}};
}

class Isotropic {
 public:
  using Split = isotropic::Split;

  static constexpr auto kFields = kOtherFields;

  Isotropic(plugin::Host host, double tolerance, const ddf_field& field)
      : mu_(host.number("mu").value_or(0)),
        nu_(host.number("nu").value_or(0)),
        tolerance_(tolerance),
        single_precision_(tolerance >= errors::kKernelInSingle),
        kind_(kind_of(field)),
        fingerprint_(text("isotropic nu=", nu_)),
        routines_(pick_routines(host->simd, single_precision_, kind_)) {
    if (mu_ <= 0) {
      throw Error(DDF_INVALID_ARGUMENT, "the shear modulus mu must be greater than 0, got ", mu_);
    }
    if (nu_ <= -1 || nu_ >= 0.5) {
      throw Error(DDF_INVALID_ARGUMENT,
                  "Poisson's ratio nu must lie strictly between -1 and 0.5, got ", nu_);
    }
  }

  void describe(ddf_kernel_traits& traits) const {
    traits.modulus = mu_;
    traits.fingerprint = fingerprint_.c_str();
    traits.isotropic = 1;
    traits.poisson_ratio = nu_;
    traits.packed_bytes = routines_.packed_bytes;
    traits.tile = 16;  // so many targets repay the transposing of their sources
    traits.pair_cost = costs::isotropic_pair(single_precision_ ? 4 : 8);
    traits.split_bandwidth = errors::isotropic_bandwidth(band_tolerance());
    traits.split_pair_cost = costs::isotropic_split_pair(traits.pair_cost, traits.split_bandwidth);
    traits.split_mode_cost = costs::isotropic_mode(traits.pair_cost);
    traits.feels_trace = static_cast<Index>(kind_ == FieldKind::kPotential);
    if (kind_ == FieldKind::kGradient) return;
    traits.summed_pair_cost[0] = costs::isotropic_segment_pair(traits.pair_cost);
    traits.summed_pair_cost[1] = costs::isotropic_shared_points(traits.split_pair_cost);
    traits.exact_pair_cost = kind_ == FieldKind::kStress
                                 ? costs::isotropic_closed_form()
                                 : costs::isotropic_potential_on_panels(tolerance_);
  }

  void tensor(std::span<const Vec3> separations, double* tensors) const {
    for (const Vec3 r : separations) {
      if (kind_ == FieldKind::kStress) tensor_at(r, tensors);
      if (kind_ == FieldKind::kGradient) gradient_tensor_at(r, tensors);
      if (kind_ == FieldKind::kPotential) potential_tensor_at(r, tensors);
      tensors += kind_ == FieldKind::kStress ? 54 : 81;
    }
  }

  void point_stress(const ddf_columns& items) const { routines_.point_field(edge_factor(), items); }
  void segment_stress(const ddf_columns& items) const {
    routines_.segment_field(edge_factor(), items);
  }

  void pack_points(std::span<const ddf_point> points, void* packed) const {
    routines_.pack_points(edge_factor(), points, packed);
  }

  void sum_points(const void* split, const void* packed, std::span<const Index> sources,
                  std::span<const Vec3> targets, double* field) const {
    routines_.sum_points(edge_factor(),
                         {static_cast<const Split*>(split), packed, sources, targets, field});
  }

  void sum_pairs(const void* split, std::array<Index, 2> points,
                 std::span<const ddf_pair> pairs) const {
    routines_.sum_pairs(edge_factor(), static_cast<const Split*>(split), points, pairs);
  }
  void integrate_pairs(std::span<const ddf_pair> pairs, std::uint8_t* is_done) const {
    if (kind_ != FieldKind::kGradient)
      routines_.integrate_pairs(edge_factor(), tolerance_, pairs, is_done);
  }

  /// Minus the gradient of length (b_s^2 + |b_e|^2 / (1 - nu)) in the second end.
  Vec3 core_force(Vec3 line, Vec3 burgers) const {
    const Vec3 tangent = normalized(line);
    const double screw = dot(burgers, tangent);
    const Vec3 edge = burgers - screw * tangent;
    return 2 * (edge_factor() - 1) * screw * edge -
           (screw * screw + edge_factor() * norm_squared(edge)) * tangent;
  }

  void uniform_field(const Stress& stress, double* gradient) const {
    if (kind_ != FieldKind::kGradient) return;
    Stress strain = 0.5 * stress;
    for (Index i = 0; i < 3; ++i)
      strain[i] -= nu_ / (2 + 2 * nu_) * (stress[0] + stress[1] + stress[2]);
    write_gradient_of(strain, gradient);
  }

  /// Where lines end the stress is not Mura's, so it comes from the formula at the top. There
  /// R_,ijk becomes 8 pi n_i n_j n_k.
  void plane_waves(std::span<const Vec3> directions, double* waves) const {
    const auto stress_of = [this](Vec3 u, Vec3 v) {
      return paired(u, v, 2 * nu_ / (1 - 2 * nu_) * dot(u, v));
    };
    const Basis axes = Basis::identity();
    for (const Vec3 n : directions) {
      PlaneWave wave(n, stress_of);
      for (Index wr = 0; wr < 9; ++wr) {
        const Vec3 across = cross(n, axes[wr / 3]);
        const Stress stress =
            paired(across, axes[wr % 3], 0) + edge_factor() * across[wr % 3] * paired(n, n, -2);
        for (Index s = 0; s < 6; ++s) wave.stress[s][wr] = stress[s];
      }
      waves = wave.write(kind_ == FieldKind::kGradient, waves);
    }
  }

  Split create_split(double cutoff) const {
    return {cutoff, errors::isotropic_bandwidth(band_tolerance()), tolerance_};
  }
  void long_range(const Split& split, const ddf_modes& modes) const {
    routines_.long_range(edge_factor(), split, modes);
  }

 private:
  double edge_factor() const { return 1 / (1 - nu_); }

  double band_tolerance() const {
    return tolerance_ * (kind_ == FieldKind::kPotential ? errors::kSplitGainOfPotential : 1);
  }

  void tensor_at(Vec3 separation, double* tensor) const {
    constexpr std::array<std::array<Index, 2>, 6> kVoigt{
        {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};
    const std::array r{separation.x, separation.y, separation.z};
    const double inverse_squared = 1 / (norm_squared(separation) + 1);
    const double scale = std::numbers::inv_pi / 4 * inverse_squared * std::sqrt(inverse_squared);
    const double g = -(2 + 3 * inverse_squared);  // R_,ipp = g r_i / R^3
    std::fill_n(tensor, 54, 0.0);
#pragma GCC unroll 6
    for (Index s = 0; s < 6; ++s) {
      const auto [a, b] = kVoigt[s];
#pragma GCC unroll 3
      for (Index i = 0; i < 3; ++i) {
        const Index j = (i + 1) % 3;  // eps_ijk = 1
        const Index k = (i + 2) % 3;
        const auto at = [&](Index w, Index along) -> double& {
          return tensor[9 * s + 3 * w + along];
        };
        const double edge = edge_factor() * scale *
                            (3 * inverse_squared * r[i] * r[a] * r[b] - (i == a ? r[b] : 0) -
                             (i == b ? r[a] : 0) - (a == b ? (1 + g) * r[i] : 0));
        at(j, k) += edge;
        at(k, j) -= edge;
        const double screw = scale * g * r[i] / 2;
        if (a != i) at(a == k ? j : k, b) += a == k ? screw : -screw;
        if (b != i) at(b == k ? j : k, a) += b == k ? screw : -screw;
      }
    }
  }

  void gradient_tensor_at(Vec3 r, double* tensor) const {
    const double k = edge_factor();
    const double inverse_squared = 1 / (norm_squared(r) + 1);
    const double scale = std::numbers::inv_pi / 8 * inverse_squared * std::sqrt(inverse_squared);
    const double g = -(2 + 3 * inverse_squared);
    const auto force_stress = [&](Index v, Index w, Index n) {
      return scale * ((g + k) * ((v == w ? r[n] : 0) + (v == n ? r[w] : 0)) +
                      (w == n ? ((k - 1) * g + k) * r[v] : 0) -
                      3 * k * inverse_squared * r[v] * r[w] * r[n]);
    };
    write_gradient_tensor(force_stress, tensor);
  }

  void potential_tensor_at(Vec3 r, double* tensor) const {
    const double k = edge_factor();
    const double inverse_squared = 1 / (norm_squared(r) + 1);
    const double scale = std::numbers::inv_pi / 8 * std::sqrt(inverse_squared);
    const double laplacian = scale * (2 + inverse_squared);
    const auto at = [tensor](Index i, Index j, Index w, Index along) -> double& {
      return tensor[27 * i + 9 * j + 3 * w + along];
    };
    std::fill_n(tensor, 81, 0.0);
    for (Index i = 0; i < 3; ++i) {
      for (Index j = 0; j < 3; ++j) {
        at(i, j, i, j) += 2 * k * (laplacian - scale);
        at(i, j, j, i) -= 2 * (k - 1) * laplacian;
        at(i, i, j, j) -= laplacian;
        for (Index w = 0; w < 3; ++w)
          at(i, j, w, j) += 2 * k * scale * inverse_squared * r[i] * r[w];
      }
    }
  }

  double mu_;
  double nu_;
  double tolerance_;
  bool single_precision_;
  FieldKind kind_;
  std::string fingerprint_;
  Routines routines_;
};

constexpr std::array kOptions{
    ddf_option{"mu", DDF_OPTION_REAL, 1, nullptr, "Shear modulus"},
    ddf_option{"nu", DDF_OPTION_REAL, 1, nullptr, "Poisson's ratio, between -1 and 0.5"}};
constexpr ddf_kernel kKernel = plugin::kernel_table<Isotropic>();
constexpr ddf_plugin kPlugin = plugin::plugin_table(
    "isotropic", "Non-singular isotropic elasticity (Cai et al. 2006)", kKernel, kOptions);

}  // namespace
}  // namespace ddforce::isotropic

const ddf_plugin* ddf_plugin_entry() { return &ddforce::isotropic::kPlugin; }
