// The compressed translations as the bytes of a table, and as matrices that point into those bytes.
//
// A table is a run of matrices. Each is its rows and columns as 64-bit integers and then its
// values, both padded to a multiple of 64 bytes.
#pragma once

#include <cstddef>
#include <span>

#include "plugins/methods/chebyshev/compression.hpp"

namespace ddforce::chebyshev {

template <class Value>
struct MatrixView {
  Index rows;
  Index columns;
  const Value* values;

  const Value* operator[](Index row) const { return values + row * columns; }
};

/// Its matrices multiply rows from the right.
template <class Real>
struct TableView {
  struct SectorView {
    std::span<const std::int32_t> coefficients;
    std::span<const std::int32_t> numbers;
    MatrixView<Real> change;  ///< multipoles: from coefficients to vectors; locals: the reverse
  };
  struct BasisView {
    MatrixView<Real> signs;  ///< [reflection][vector]
    std::vector<SectorView> sectors;

    Index size() const { return signs.columns; }
  };
  struct FactorsView {
    MatrixView<Real> first;   ///< [vector of the multipoles][rank]
    MatrixView<Real> second;  ///< [rank][vector of the locals]
  };

  static void write(const Compressed& compressed, plugin::TableSink sink);
  explicit TableView(std::span<const std::byte> bytes);

  std::span<const Orbits::Member> offsets;
  std::array<BasisView, 2> bases;  ///< by Side
  std::vector<FactorsView> translations;
};

}  // namespace ddforce::chebyshev
