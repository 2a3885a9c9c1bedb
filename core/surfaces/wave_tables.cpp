#include "core/surfaces/wave_tables.hpp"

#include <numbers>

#include "core/model/face_errors.hpp"
#include "core/surfaces/wave_response.hpp"

namespace ddforce::surfaces {
namespace {

using Recipe = WaveTables::Recipe;

double highest_wavenumber(const Recipe& recipe) {
  double highest = 0;
  for (const Wave& wave : recipe.waves) highest = std::max(highest, norm(wave.vector));
  return highest;
}

/// Single precision must also hold the phase of a wave across its whole cell.
bool takes_single_precision(const Recipe& recipe) {
  const auto [lowest, highest] =
      std::ranges::minmax(recipe.waves, {}, [](const Wave& wave) { return norm(wave.vector); });
  return recipe.accuracy >=
         errors::kFacesInSingle * std::max(norm(highest.vector) / norm(lowest.vector) / 20, 1.0);
}

/// In a thin film the sheets on the two faces cancel to 1 / (k thickness)^3 of themselves, and the
/// errors of their series do not.
CoreBlur blur_for(const Recipe& recipe, double wavenumber) {
  const double accuracy = errors::kDepthSeriesShare * recipe.accuracy;
  const double thinness = std::min(wavenumber * recipe.thickness / 3, 1.0);
  return {wavenumber, recipe.medium.decay.terms(accuracy * cube(thinness)), accuracy};
}

WaveResponse response_to(const Recipe& recipe, const Wave& wave, CoreBlur& blur) {
  return {DepthSeries(recipe.medium.kernel, recipe.medium.body.frame(), normalized(wave.vector),
                      {0, 0, 1}, blur.terms()),
          blur, recipe.thickness};
}

/// A few of each band of wavenumbers. The profiles of all others lie between theirs.
std::vector<Wave> sample_waves(std::span<const Wave> waves) {
  constexpr double kBandsInOctave = 2.5;
  constexpr Index kInBand = 3;
  std::map<double, std::vector<Wave>> bands;
  for (const Wave& wave : waves)
    bands[std::floor(kBandsInOctave * std::log2(norm(wave.vector)))].push_back(wave);
  std::vector<Wave> sample;
  for (const auto& [name, band] : bands) {
    const Index count = std::min(kInBand, std::ssize(band));
    for (Index i = 0; i < count; ++i) sample.push_back(band[i * std::ssize(band) / count]);
  }
  return sample;
}

/// For the entries of function(response, wavenumber, depth), from a sample of the waves. Deep lines
/// have weak images, so less error is allowed there.
template <class Function>
DepthBasis basis_for(const Team& team, const Recipe& recipe, const Function& function) {
  const std::vector<Wave> sampled = sample_waves(recipe.waves);
  const double highest = highest_wavenumber(recipe);
  const DepthLayers layers(std::min(0.5, 2 / highest),
                           std::min(recipe.waves[0].depth, recipe.thickness / 2),
                           errors::kDepthBasisShare * recipe.accuracy);
  const std::vector<double> depths = layers.samples();
  std::vector<std::vector<Eigen::MatrixXcd>> values(sampled.size());
  team.for_each(std::ssize(sampled), [&](Index i, int /*thread*/) {
    const Wave& wave = sampled[i];
    CoreBlur blur = blur_for(recipe, norm(wave.vector));
    const WaveResponse response = response_to(recipe, wave, blur);
    for (const double depth : depths)
      values[i].emplace_back(wave.weight * function(response, blur.wavenumber(), depth));
  });

  std::vector<double> functions;
  double largest = 1;
  for (Index sample = 0; sample < std::ssize(depths); ++sample) {
    for (const auto& of_wave : values) {
      for (const std::complex<double> value : of_wave[sample].reshaped()) {
        functions.insert(functions.end(), {value.real(), value.imag()});
        largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
      }
    }
  }
  std::vector<double> allowed;
  allowed.reserve(depths.size());
  for (const double depth : depths)
    allowed.push_back(
        std::max(errors::kDepthBasisShare * recipe.accuracy / (1 + highest * depth / 10), 1e-13) *
        largest);
  return {layers, std::move(functions), allowed};
}

Eigen::MatrixXcd source_functions(const WaveResponse& response, double /*wavenumber*/,
                                  double depth) {
  return response.of_source(depth);
}

/// Each column is scaled by the size of its amplitude, for a line as long as the wave.
Eigen::MatrixXcd target_functions(const WaveResponse& response, double wavenumber, double depth) {
  Eigen::MatrixXcd fields = response.at_target(depth);
  for (Index column = 0; column < fields.cols(); ++column)
    fields.col(column) *= column < 3 || column >= 9 ? wavenumber : core_damping(wavenumber);
  return fields;
}

/// One wave's lane of a table.
class Lane {
 public:
  Lane(const WaveTables& tables, Buffer<std::byte>& table, Index wave)
      : sums_(tables.sums),
        first_(table.data() + wave / sums_.lanes * (std::ssize(table) / tables.packs) +
               wave % sums_.lanes * sums_.real_bytes) {}

  void put(Index place, double value) const {
    std::byte* at = first_ + place * sums_.lanes * sums_.real_bytes;
    if (sums_.real_bytes == sizeof(double)) {
      *reinterpret_cast<double*>(at) = value;
    } else {
      *reinterpret_cast<float*>(at) = static_cast<float>(std::abs(value) < 1e-35 ? 0 : value);
    }
  }
  /// Its first column is that of `place`, and its bands are `band` columns apart.
  void put(Index place, Index band, const Eigen::MatrixXcd& matrix) const {
    for (Index column = 0; column < matrix.cols(); ++column) {
      for (Index row = 0; row < matrix.rows(); ++row) {
        const Index entry = 3 * (place + row / 3 * band + column) + row % 3;
        put(2 * entry, matrix(row, column).real());
        put(2 * entry + 1, matrix(row, column).imag());
      }
    }
  }

 private:
  const WaveSums& sums_;
  std::byte* first_;
};

// The opposite wave doubles the real part of the field.
void fill_lane(WaveTables& tables, const Recipe& recipe, Index number, CoreBlur& blur) {
  const Wave& wave = recipe.waves[number];
  const WaveResponse response = response_to(recipe, wave, blur);
  for (const Index axis : {0, 1})
    Lane(tables, tables.wavevectors, number)
        .put(axis, wave.vector[axis] * std::numbers::inv_pi / 2);
  const DepthBasis& sources = tables.of_sources;
  for (Index node = 0; node < sources.size(); ++node) {
    Lane(tables, tables.tractions, number)
        .put(9 * node, 9 * sources.size(), response.of_source(sources.nodes[node]));
  }
  const Index band = 6 * tables.faces;
  for (Index node = 0; node < tables.of_targets.size(); ++node) {
    Lane(tables, tables.fields, number)
        .put(node * tables.field_bands() * band, band,
             2 * wave.weight / recipe.area * response.at_target(tables.of_targets.nodes[node]));
  }
}

}  // namespace

WaveTables::WaveTables(const Team& team, int simd, const Recipe& recipe)
    : sums(pick_wave_sums(simd, takes_single_precision(recipe))),
      packs(packs_of(std::ssize(recipe.waves))),
      components(recipe.medium.kernel.components()),
      faces(std::isinf(recipe.thickness) ? 1 : 2),
      of_sources(basis_for(team, recipe, source_functions)),
      of_targets(basis_for(team, recipe, target_functions)) {
  const Index row_bytes = packs * sums.lanes * sums.real_bytes;
  const Index traction_bytes = 6 * faces * 9 * of_sources.size() * row_bytes;
  const Index field_bytes = 6 * field_bands() * 6 * faces * of_targets.size() * row_bytes;
  if (traction_bytes + field_bytes > recipe.most_bytes) {
    throw Error(DDF_LIMIT_EXCEEDED,
                "the tables of the free surfaces exceed memory_limit: raise it, or loosen tol");
  }
  wavevectors.assign(2 * row_bytes, {});
  tractions.assign(traction_bytes, {});
  fields.assign(field_bytes, {});
  team.for_blocks(std::ssize(recipe.waves), 64, [&](Index first, Index end, int /*thread*/) {
    std::optional<CoreBlur> blur;
    for (Index number = first; number < end; ++number) {
      const double wavenumber = norm(recipe.waves[number].vector);
      if (!blur || std::abs(blur->wavenumber() / wavenumber - 1) > 1e-15)
        blur = blur_for(recipe, wavenumber);
      fill_lane(*this, recipe, number, *blur);
    }
  });
}

}  // namespace ddforce::surfaces
