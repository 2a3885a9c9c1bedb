#include "plugins/kernels/anisotropic/field_layout.hpp"

#include <Eigen/Core>
#include <numeric>

#include "core/math/polynomial.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {
namespace {

/// How much the patches' polynomials of each degree matter, for any mixture of the series' terms.
class DegreeSizes {
 public:
  using Sizes = std::array<double, kMostDegrees + 1>;

  /// Measures a sample of the patches.
  DegreeSizes(plugin::Host host, const Material& material, const Patches& patches);

  /// The root mean square of each degree, relative to that of K.
  Sizes of(std::span<const double> mixture) const;

 private:
  /// `tensors` holds K for each term.
  void add(std::span<const double> tensors, double weight, std::vector<double>& products) const;

  Index terms_;
  /// For each degree, the lower triangle of the terms' inner products.
  std::array<std::vector<double>, kMostDegrees + 1> products_;
};

constexpr Index kSamples = 36;

/// Spreads the samples evenly over the faces, by the additive sequence of the plastic number.
Index sampled_patch(Index sample, Index divisions) {
  const auto division = [&](double step) {
    return static_cast<Index>(std::fmod(0.5 + step * static_cast<double>(sample), 1) *
                              static_cast<double>(divisions));
  };
  return (sample % 3 * divisions + division(0.754877666)) * divisions + division(0.569840291);
}

DegreeSizes::DegreeSizes(plugin::Host host, const Material& material, const Patches& patches)
    : terms_(patches.series().terms()) {
  for (auto& products : products_) products.resize(terms_ * terms_);
  const double scale = 1 / (kSamples * patches.series().mean_square());
  const Quantity quantity = patches.series().quantity();
  std::vector<double> tensors(terms_ * quantity.tensor_size);
  for (Index sample = 0; sample < kSamples; ++sample) {
    host.checkpoint();
    const auto coefficients = patches.fit(sampled_patch(sample, patches.divisions()), kMostDegrees);
    const double* next = coefficients.data();
    for (Index degree = 0; degree <= kMostDegrees; ++degree) {
      for (Index j = 0; j <= degree; ++j) {
        for (Index q = 0; q < terms_; ++q, next += quantity.components)
          material.write_tensor(quantity, next, &tensors[q * quantity.tensor_size]);
        // The mean square of a Chebyshev polynomial is a half, but for the first.
        add(tensors, scale * (j == 0 ? 1 : 0.5) * (j == degree ? 1 : 0.5), products_[degree]);
      }
    }
  }
}

void DegreeSizes::add(std::span<const double> tensors, double weight,
                      std::vector<double>& products) const {
  const Index size = std::ssize(tensors) / terms_;
  for (Index p = 0; p < terms_; ++p) {
    const auto own = tensors.subspan(p * size, size);
    for (Index q = 0; q <= p; ++q) {
      products[p * terms_ + q] +=
          (p == q ? 1 : 2) * weight *
          std::transform_reduce(own.begin(), own.end(), &tensors[q * size], 0.0);
    }
  }
}

DegreeSizes::Sizes DegreeSizes::of(std::span<const double> mixture) const {
  Sizes sizes{};
  for (Index degree = 0; degree <= kMostDegrees; ++degree) {
    double sum = 0;
    for (Index p = 0; p < terms_; ++p) {
      const auto row = std::span(products_[degree]).subspan(p * terms_, p + 1);
      sum += mixture[p] * std::transform_reduce(row.begin(), row.end(), mixture.begin(), 0.0);
    }
    sizes[degree] = std::sqrt(std::max(sum, 0.0));
  }
  return sizes;
}

/// Thick shells save memory and cache misses, and thin ones arithmetic. The time changes
/// little around this number, which grows with the digits asked for.
Index layers_allowed(double tolerance) {
  return std::clamp<Index>(std::lround(1 - 0.7 * std::log10(tolerance)), 2, kMostLayers);
}

/// The root mean square of a bin's Chebyshev series, or of several.
double size_in_bin(const Eigen::MatrixXd& series, Index bin) {
  const auto rows = series.middleCols(bin * Profiles::kCoefficients, Profiles::kCoefficients);
  return std::sqrt((rows.squaredNorm() + rows.col(0).squaredNorm()) / 2);
}

/// Profiles as directions times amplitudes.
struct LowRank {
  std::vector<Eigen::VectorXd> directions;
  std::vector<Eigen::MatrixXd> amplitudes;  ///< one row each
  bool complete = false;
};

/// Takes out the leading singular vectors, until the rest is below `least` in every bin. They need
/// not be exact, so a few steps of the power method do. If the shell is unbounded, its first layer
/// is the limit at infinity instead, so that the others fade out for the far pairs, which are most.
LowRank decompose(Eigen::MatrixXd rest, bool unbounded, Index most_layers, double least) {
  LowRank result;
  while (true) {
    result.complete = true;
    for (Index bin = 0; bin * Profiles::kCoefficients < rest.cols(); ++bin) {
      result.complete = result.complete && size_in_bin(rest, bin) < least;
    }
    if (result.complete || std::ssize(result.directions) == most_layers) return result;
    Index largest = 0;
    const bool limit = unbounded && result.directions.empty();
    if (!limit) rest.colwise().squaredNorm().maxCoeff(&largest);
    Eigen::VectorXd direction = rest.col(largest);
    Eigen::VectorXd amplitude;
    for (int step = 0; step < (limit ? 1 : 4); ++step) {
      if (step > 0) direction = rest * amplitude;
      direction.normalize();
      amplitude = rest.transpose() * direction;
    }
    rest.noalias() -= direction * amplitude.transpose();
    result.directions.push_back(direction);
    result.amplitudes.emplace_back(amplitude.transpose());
  }
}

class ShellBuilder {
 public:
  ShellBuilder(plugin::Host host, const Material& material, const Patches& patches,
               const Profiles& profiles, double tolerance)
      : host_(host),
        degree_sizes_(host, material, patches),
        bins_(profiles.bins()),
        patch_count_(patches.count()),
        components_(patches.series().quantity().components),
        least_(errors::kCrystalDroppedShare * tolerance),
        most_layers_(layers_allowed(tolerance)) {
    // The terms are orthogonal, so with their sizes as weights a norm is an error relative to K.
    const auto shares = patches.series().shares();
    weights_ =
        Eigen::VectorXd::Map(shares.data(), std::ssize(shares)).cwiseSqrt().cwiseMax(least_ / 100);
    profiles_ = weights_.asDiagonal() *
                Eigen::MatrixXd::Map(profiles.coefficients().data(), weights_.size(),
                                     bins_.count() * Profiles::kCoefficients);
    layout_.powers = Profiles::kCoefficients;
    while (layout_.powers > 1 && is_negligible(layout_.powers - 1)) --layout_.powers;
  }

  std::optional<FieldLayout> plan(Index largest_size) {
    for (Index first = 0; first < bins_.count();) {
      const Index end = end_of_shell(first);
      const LowRank layers = layers_of(first, end, kMostLayers);
      add_shell(first, end, layers);
      if (!layers.complete || layout_.degrees > kMostDegrees || layout_.size > largest_size)
        return std::nullopt;
      first = end;
    }
    return std::move(layout_);
  }

 private:
  bool is_unbounded(Index first) const { return bins_.edge(first) == 0; }

  LowRank layers_of(Index first, Index end, Index most_layers) const {
    host_.checkpoint();
    return decompose(profiles_.middleCols(first * Profiles::kCoefficients,
                                          (end - first) * Profiles::kCoefficients),
                     is_unbounded(first), most_layers, least_);
  }

  bool is_negligible(Index coefficient) const {
    for (Index i = coefficient; i < profiles_.cols(); i += Profiles::kCoefficients) {
      if (profiles_.col(i).norm() > least_) return false;
    }
    return true;
  }

  /// By bisection, the thickest shell that has no more layers than allowed.
  Index end_of_shell(Index first) const {
    const Index allowed = is_unbounded(first) ? (most_layers_ + 1) / 2 : most_layers_;
    Index good = first + 1;
    for (Index bad = bins_.count() + 1; bad - good > 1;) {
      const Index end = (good + bad) / 2;
      (layers_of(first, end, allowed).complete ? good : bad) = end;
    }
    return good;
  }

  void add_shell(Index first, Index end, const LowRank& low_rank) {
    layout_.bins.resize(end);
    layout_.amplitudes.resize(end * layout_.powers * kMostLayers);
    Shell& shell = layout_.shells.emplace_back();
    for (Index k = 0; k < std::ssize(low_rank.directions); ++k) {
      const Eigen::VectorXd mixture = low_rank.directions[k].cwiseQuotient(weights_);
      Layer& layer = shell.layers.emplace_back(Layer{{mixture.begin(), mixture.end()}});
      const auto sizes = degree_sizes_.of(layer.mixture);
      for (Index bin = first; bin < end; ++bin) {
        const double amplitude = size_in_bin(low_rank.amplitudes[k], bin - first);
        Index degrees = std::ssize(sizes);
        while (degrees > 0 && amplitude * sizes[degrees - 1] < least_) --degrees;
        use_layer(bin, k, shell.cell_size, degrees,
                  &low_rank.amplitudes[k](0, (bin - first) * Profiles::kCoefficients));
        layer.degrees = std::max(layer.degrees, degrees);
      }
      shell.cell_size += components_ * polynomials_below(layer.degrees);
      layout_.degrees = std::max(layout_.degrees, layer.degrees);
    }
    shell.start = std::exchange(layout_.size, layout_.size + patch_count_ * shell.cell_size);
    for (Index bin = first; bin < end; ++bin) {
      BinReading& reading = layout_.bins[bin];
      reading.edge = bins_.edge(bin);
      reading.inverse_width = 1 / (bins_.edge(bin + 1) - reading.edge);
      reading.shell_start = static_cast<int32_t>(shell.start);
      reading.cell_size = static_cast<int32_t>(shell.cell_size);
    }
  }

  void use_layer(Index bin, Index k, Index start, Index degrees, const double* amplitude) {
    if (degrees == 0) return;
    BinReading& reading = layout_.bins[bin];
    reading.layers = static_cast<int32_t>(k + 1);
    reading.layer_starts[k] = static_cast<uint16_t>(start);
    reading.degrees[k] = static_cast<uint8_t>(degrees);
    const auto powers = chebyshev_to_powers({amplitude, amplitude + layout_.powers});
    for (Index power = 0; power < layout_.powers; ++power) {
      layout_.amplitudes[(bin * layout_.powers + power) * kMostLayers + k] = powers[power];
    }
  }

  plugin::Host host_;
  DegreeSizes degree_sizes_;
  Bins bins_;
  Index patch_count_;
  Index components_;
  double least_;
  Index most_layers_;
  Eigen::VectorXd weights_;
  Eigen::MatrixXd
      profiles_;  ///< weighted; a row for each term, a column for each bin's coefficient
  FieldLayout layout_;
};

}  // namespace

std::optional<FieldLayout> lay_out_field(plugin::Host host, const Material& material,
                                         const Patches& patches, const Profiles& profiles,
                                         double tolerance, Index largest_size) {
  if (largest_size < patches.series().quantity().components * patches.count()) return std::nullopt;
  return ShellBuilder(host, material, patches, profiles, tolerance).plan(largest_size);
}

}  // namespace ddforce::anisotropic
