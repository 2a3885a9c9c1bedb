#include "plugins/methods/chebyshev/symmetry.hpp"

#include <optional>

namespace ddforce::chebyshev {
namespace {

using interpolation::FarKernel;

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

/// Both indices of burgers_w line_r turn.
Dense turn_inputs(const FarKernel& kernel, const SignedPermutation& turn) {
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
  return inputs;
}

/// The signed permutation of the outputs under which K obeys the turn, if there is one. Each output
/// at a turned separation must equal one at the original separation, or its negative.
std::optional<Dense> turn_outputs(const FarKernel& kernel, double size,
                                  const SignedPermutation& turn, const Dense& inputs) {
  const Multiplier<double> multiply(DDF_SIMD_BASELINE);
  const auto at = [&](Vec3 separation) {  // as inputs x outputs
    Dense tensor =
        multiply(kernel.components(), kernel.sample({&separation, 1}, size).transposed());
    tensor.rows = kernel.inputs();
    tensor.columns = kernel.outputs();
    return tensor;
  };
  // Two directions in no special position.
  const std::array separations{Vec3{0.83, 0.47, 0.29}, Vec3{-0.19, 0.71, 0.59}};
  const std::array before{multiply(inputs, at(separations[0])),
                          multiply(inputs, at(separations[1]))};
  const std::array after{at(turn(separations[0])), at(turn(separations[1]))};
  const auto agree = [&](Index output, Index from, double sign) {
    for (Index i = 0; i < 2 * inputs.rows; ++i) {
      if (std::abs(after[i % 2][i / 2][output] - sign * before[i % 2][i / 2][from]) >
          kMismatch * kernel.magnitude())
        return false;
    }
    return true;
  };

  const Index count = kernel.outputs();
  Dense outputs(count, count);
  std::vector<bool> is_taken(count);
  const auto place = [&](Index output) {
    for (Index trial = 0; trial < 2 * count; ++trial) {
      const Index from = (output + trial / 2) % count;  // itself first
      const double sign = trial % 2 == 0 ? 1 : -1;
      if (is_taken[from] || !agree(output, from, sign)) continue;
      outputs[output][from] = sign;
      is_taken[from] = true;
      return true;
    }
    return false;
  };
  for (Index output = 0; output < count; ++output) {
    if (!place(output)) return std::nullopt;
  }
  return outputs;
}

bool is_diagonal(const Dense& permutation) {
  for (Index i = 0; i < permutation.rows; ++i) {
    if (permutation[i][i] == 0) return false;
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
    const Dense inputs = turn_inputs(kernel, *turn);
    if (const std::optional<Dense> outputs = turn_outputs(kernel, geometry.size, *turn, inputs))
      group.push_back({edges,
                       {*outputs, inputs},
                       edges.diagonal() && turn->diagonal() && is_diagonal(*outputs)});
  }
  if (group.empty())
    throw Error(DDF_PLUGIN_FAILURE, "the kernel's tensor is not the same each time");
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
