// One orthonormal basis for the multipoles, or for the locals, of all offsets.
//
// A reflection only changes the signs of coefficients. Those that change alike under every
// reflection form a sector, and the best basis does not mix sectors. So each is found apart, from
// a Gram matrix of its own, and the vectors of all are then numbered by weight.
#pragma once

#include <cstdint>
#include <vector>

#include "plugins/methods/chebyshev/symmetry.hpp"

namespace ddforce::chebyshev {

/// One side of one offset's SVD.
struct SingularVectors {
  Terms terms;
  Dense vectors;                ///< rows of [term][component]
  std::vector<double> weights;  ///< a row's share in the translation is its length times this
};

struct Sector {
  std::vector<double> signs;               ///< under each reflection
  std::vector<std::int32_t> coefficients;  ///< their places in an expansion
  Dense vectors;                           ///< [coefficient][vector]
  std::vector<double> weights;
  std::vector<std::int32_t> numbers;  ///< of the vectors in the whole basis, ascending
};

class CommonBasis {
 public:
  /// Each of `offsets` stands for counts[i] translations. Over all of them, the squares of what
  /// the basis misses add up to about `tail`.
  CommonBasis(plugin::Host host, const std::vector<Symmetry>& reflections, Side side, Index order,
              const std::vector<SingularVectors>& offsets, const std::vector<double>& counts,
              double tail);

  const std::vector<Sector>& sectors() const { return sectors_; }

  /// The vectors in this basis, which is cut as short as loses no more than `tail`.
  Dense project(const SingularVectors& offset, double tail) const;

 private:
  struct Address {
    Index sector = -1;
    Index place = 0;
  };
  /// The columns of an offset's vectors that lie in one sector, and their places there, ascending.
  struct Part {
    Dense vectors;
    std::vector<Index> places;
  };

  void enter(const std::vector<Symmetry>& reflections, Side side, Index order, Index coefficient);
  Part part_of(const SingularVectors& offset, Index sector) const;
  void add_to_gram(const SingularVectors& offset, double count, Index sector, Dense& gram) const;
  void number_vectors();

  Multiply multiply_;
  Index width_;
  std::vector<Address> addresses_;  // of each coefficient of an expansion
  std::vector<Sector> sectors_;
  Index size_ = 0;
};

}  // namespace ddforce::chebyshev
