#include "plugins/methods/chebyshev/symmetry.hpp"

#include <optional>

namespace ddforce::chebyshev {
namespace {

using interpolation::FarKernel;
using interpolation::kOutputs;

/// A symmetry must hold this well, which is far below any error that compression allows.
constexpr double kMismatch = 1e-10;

std::vector<SignedPermutation> signed_permutations() {
  std::vector<SignedPermutation> all;
  std::array<Index, 3> axes{0, 1, 2};
  do {
    for (int bits = 0; bits < 8; ++bits) {
      const auto sign = [bits](int bit) { return (bits & bit) != 0 ? -1.0 : 1.0; };
      all.push_back({axes, {sign(1), sign(2), sign(4)}});
    }
  } while (std::ranges::next_permutation(axes).found);
  return all;
}

/// The permutation of x, y and z that moves a cell as `edges` does, if there is one.
std::optional<SignedPermutation> in_space(const SignedPermutation& edges, const Basis& shape) {
  for (const SignedPermutation& turn : signed_permutations()) {
    const auto agree = [&](Vec3 u) {
      return norm(turn(shape.combine(u)) - shape.combine(edges(u))) < kMismatch;
    };
    if (std::ranges::all_of(Basis::identity().edges, agree)) return turn;
  }
  return std::nullopt;
}

/// K is a pseudo-tensor of rank four: each index turns, and a mirror reverses it.
std::array<Dense, 2> turn_components(const FarKernel& kernel, const SignedPermutation& turn) {
  constexpr std::array<std::array<Index, 2>, kOutputs> kVoigt{
      {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};
  const double handedness =
      Basis{{turn({1, 0, 0}), turn({0, 1, 0}), turn({0, 0, 1})}}.determinant();
  Dense outputs(kOutputs, kOutputs);
  for (Index s = 0; s < kOutputs; ++s) {
    const auto [i, j] = kVoigt[s];
    const Index from = i == j ? turn.axes[i] : 6 - turn.axes[i] - turn.axes[j];
    outputs[s][from] = handedness * turn.signs[i] * turn.signs[j];
  }
  const auto& [picks, weights] = kernel.input_skeleton();
  Dense inputs(kernel.inputs(), kernel.inputs());
  for (Index input = 0; input < inputs.rows; ++input) {
    const Index w = picks[input] / 3;
    const Index r = picks[input] % 3;
    for (Index from = 0; from < inputs.columns; ++from) {
      inputs[input][from] =
          turn.signs[w] * turn.signs[r] * weights[3 * turn.axes[w] + turn.axes[r]][from];
    }
  }
  return {outputs, inputs};
}

bool kernel_obeys(const FarKernel& kernel, double size, const SignedPermutation& turn,
                  const std::array<Dense, 2>& components) {
  const Multiply multiply(DDF_SIMD_BASELINE);
  const auto at = [&](Vec3 separation) {  // as inputs x 6
    Dense tensor =
        multiply(kernel.components(), kernel.sample({&separation, 1}, size).transposed());
    tensor.rows = kernel.inputs();
    tensor.columns = kOutputs;
    return tensor;
  };
  // Two directions in no special position.
  for (const Vec3 separation : {Vec3{0.83, 0.47, 0.29}, Vec3{-0.19, 0.71, 0.59}}) {
    const Dense expected = multiply(multiply(components[kMultipoles], at(separation)),
                                    components[kLocals].transposed());
    const auto close = [&](double a, double b) {
      return std::abs(a - b) <= kMismatch * kernel.magnitude();
    };
    if (!std::ranges::equal(at(turn(separation)).values, expected.values, close)) return false;
  }
  return true;
}

}  // namespace

Symmetry::Move Symmetry::move(Index term, Index order) const {
  const std::array degrees{term / (order * order), term / order % order, term % order};
  Move move{0, 1};
  for (Index axis = 0; axis < 3; ++axis) {
    const Index degree = degrees[edges.axes[axis]];
    move.image = move.image * order + degree;
    if (degree % 2 == 1) move.sign *= edges.signs[axis];
  }
  return move;
}

std::vector<Symmetry> find_symmetries(const FarKernel& kernel,
                                      const interpolation::Geometry& geometry) {
  std::vector<Symmetry> group;
  for (const SignedPermutation& edges : signed_permutations()) {
    const std::optional<SignedPermutation> turn = in_space(edges, geometry.shape);
    if (!turn) continue;
    Symmetry symmetry{edges, turn_components(kernel, *turn), edges.diagonal() && turn->diagonal()};
    if (group.empty() || kernel_obeys(kernel, geometry.size, *turn, symmetry.components)) {
      group.push_back(std::move(symmetry));
    }
  }
  return group;
}

Orbits find_orbits(const std::vector<Symmetry>& group, const std::vector<Vec3>& offsets) {
  Orbits orbits;
  const auto member = [&](Vec3 offset) -> Orbits::Member {
    for (Index leader = 0; leader < std::ssize(orbits.leaders); ++leader) {
      for (Index i = 0; i < std::ssize(group); ++i) {
        if (group[i].edges(orbits.leaders[leader]) == offset) return {leader, i};
      }
    }
    orbits.leaders.push_back(offset);
    return {std::ssize(orbits.leaders) - 1, 0};
  };
  for (const Vec3 offset : offsets) orbits.members.push_back(member(offset));
  return orbits;
}

}  // namespace ddforce::chebyshev
