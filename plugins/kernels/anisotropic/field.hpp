// A field S, or the potential's kernel, for use in inner loops: the series with some radial
// profiles, as a table.
#pragma once

#include "plugins/kernels/anisotropic/field_layout.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::anisotropic {

/// What all the fields of a kernel share.
struct Expansion {
  Expansion(plugin::Host services, const Matrix6& stiffness, Quantity quantity, double accuracy,
            Index qmax);
  Expansion(const Expansion&) = delete;
  Expansion& operator=(const Expansion&) = delete;
  Expansion(Expansion&&) = delete;
  Expansion& operator=(Expansion&&) = delete;
  ~Expansion() = default;

  bool single_precision() const { return tolerance >= errors::kKernelInSingle; }
  Index real_bytes() const { return single_precision() ? 4 : 8; }

  /// Nanoseconds for summing the series at one separation, and for building one field's table.
  double series_cost() const;
  double table_cost() const;

  plugin::Host host;
  double tolerance;
  Material material;
  Series series;
  Patches patches;
};

/// So many bytes of zeros follow a table's last cell, as vectors read past the end of a row.
constexpr Index kPaddingBytes = 768;

/// The parts of a table; see FieldLayout.
template <class Real>
struct FieldTable {
  Index powers;
  Index degrees;
  const BinReading* bins;
  const Real* amplitudes;
  const Real* cells;
};

class Field {
 public:
  /// The table is within `tolerance` of the series, in the root mean square and relative to K.
  Field(const Expansion& expansion, Profiles profiles, double tolerance);

  const Expansion& expansion() const { return *expansion_; }
  const Profiles& profiles() const { return profiles_; }

  /// False if a table would be too large, so that the series must be summed instead.
  bool tabulated() const { return header().powers > 0; }
  /// In the expansion's precision.
  template <class Real>
  FieldTable<Real> table() const {
    const Header& sizes = header();
    const Index bins = profiles_.bins().count();
    const auto* readings = reinterpret_cast<const BinReading*>(&sizes + 1);
    const auto* amplitudes = reinterpret_cast<const Real*>(readings + bins);
    return {sizes.powers, sizes.degrees, readings, amplitudes,
            amplitudes + bins * sizes.powers * kMostLayers};
  }

  /// Nanoseconds for the value at one separation far outside the core.
  double cost() const;

 private:
  struct Header {
    Index powers;
    Index degrees;
  };

  const Header& header() const { return table_.as<Header>()[0]; }
  template <class Real>
  void build(plugin::TableSink sink, double tolerance, Index largest_bytes) const;

  const Expansion* expansion_;
  Profiles profiles_;
  plugin::Table table_;
};

}  // namespace ddforce::anisotropic
