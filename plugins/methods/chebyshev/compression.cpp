#include "plugins/methods/chebyshev/compression.hpp"

namespace ddforce::chebyshev {
namespace {

/// Shares of the squared error. Rank costs the most at run time, and so gets the most.
constexpr double kTermShare = 0.15;
constexpr double kRankShare = 0.5;
constexpr double kBasisShare = 0.05;    // for each of the two sides
constexpr double kPrefixShare = 0.125;  // likewise

using Decomposition = std::array<SingularVectors, 2>;

/// Deals the squared error out to the offsets. The near ones have the slowest singular values and
/// the longest vectors, so a given error saves the most there.
class Budget {
 public:
  Budget(const Basis& shape, const std::vector<Vec3>& offsets, double total) : shape_(shape) {
    double sum = 0;
    for (const Vec3 offset : offsets) sum += (*this)(offset);
    factor_ = total / sum;
  }
  double operator()(Vec3 offset) const {
    return factor_ / cube(norm_squared(shape_.combine(offset)));
  }

 private:
  Basis shape_;
  double factor_ = 1;
};

Decomposition decompose(const Multiply& multiply, const Interaction& interaction,
                        const Dense& samples, double tail) {
  const Terms terms = interaction.significant_terms(samples, kTermShare * tail);
  auto [left, right, weights] =
      truncated_svd(multiply, interaction.matrix(samples, terms, terms), kRankShare * tail);
  const std::vector<double> ones(weights.size(), 1.0);
  return {{{terms, std::move(left), ones}, {terms, std::move(right), std::move(weights)}}};
}

/// The same side of the offset that `symmetry` takes this one to.
SingularVectors turned(const Multiply& multiply, const SingularVectors& original,
                       const Symmetry& symmetry, Side side, Index order) {
  const Dense mixing = symmetry.components[side].transposed();
  const Index width = mixing.rows;
  const Index stride = original.vectors.columns;
  SingularVectors image{{}, {original.vectors.rows, stride}, original.weights};
  for (Index i = 0; i < std::ssize(original.terms); ++i) {
    const auto [term, sign] = symmetry.move(original.terms[i], order);
    image.terms.push_back(term);
    if (image.vectors.rows == 0) continue;
    Dense signed_mixing = mixing;
    for (double& value : signed_mixing.values) value *= sign;
    multiply({image.vectors.rows,
              width,
              width,
              {original.vectors[0] + i * width, stride},
              {signed_mixing[0], width},
              {image.vectors[0] + i * width, stride}});
  }
  return image;
}

}  // namespace

Compressed compress(plugin::Host host, const interpolation::FarKernel& kernel,
                    const interpolation::AxisBasis& basis, const interpolation::Geometry& geometry,
                    double error) {
  std::vector<Vec3> offsets;
  for (const Vec3 offset : geometry.offsets) offsets.insert(offsets.end(), {offset, -offset});
  const Budget budget(geometry.shape, offsets, square(error));

  // The table leaves out what a reflection gives. The SVDs leave out what any symmetry gives.
  const std::vector<Symmetry> group = find_symmetries(kernel, geometry);
  std::vector<Symmetry> reflections;
  std::ranges::copy_if(group, std::back_inserter(reflections), &Symmetry::reflection);
  const Orbits stored = find_orbits(reflections, offsets);
  const Orbits computed = find_orbits(group, stored.leaders);
  const Index count = std::ssize(stored.leaders);
  std::vector<double> copies(count);
  for (const Orbits::Member& member : stored.members) ++copies[member.leader];

  const Multiply multiply(host);
  const Interaction interaction(multiply, kernel, basis);
  std::array sides{std::vector<SingularVectors>(count), std::vector<SingularVectors>(count)};
  interpolation::parallel_with_progress(
      host, "chebyshev table", std::ssize(computed.leaders), [&](Index leader) {
        const Vec3 offset = computed.leaders[leader];
        const Decomposition svd =
            decompose(multiply, interaction, interaction.sample(geometry, offset), budget(offset));
        for (Index i = 0; i < count; ++i) {
          if (computed.members[i].leader != leader) continue;
          const Symmetry& symmetry = group[computed.members[i].symmetry];
          for (const Side side : {kLocals, kMultipoles}) {
            sides[side][i] = turned(multiply, svd[side], symmetry, side, basis.order());
          }
        }
      });

  Compressed compressed{{}, std::vector<Factors>(count), stored.members};
  for (const Side side : {kLocals, kMultipoles}) {
    const CommonBasis common(host, reflections, side, basis.order(), sides[side], copies,
                             kBasisShare * square(error));
    host.parallel_for(count, [&](Index i, Index /*thread*/) {
      compressed.translations[i][side] = common.project(std::exchange(sides[side][i], {}),
                                                        kPrefixShare * budget(stored.leaders[i]));
    });
    compressed.bases[side] = common.sectors();
  }
  return compressed;
}

}  // namespace ddforce::chebyshev
