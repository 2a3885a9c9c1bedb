#include "plugins/kernels/anisotropic/field.hpp"

#include "plugins/support/models/costs.hpp"

namespace ddforce::anisotropic {
namespace {

constexpr Index kLargestTableBytes = Index{256} << 20;

/// Mixes a patch's fitted terms into its cell of one shell.
template <class Real>
void fill_cell(const Shell& shell, Index components, std::span<const double> fit, Real* cell) {
  for (const auto& [mixture, degrees] : shell.layers) {
    const Index terms = std::ssize(mixture);
    for (Index polynomial = 0; polynomial < polynomials_below(degrees); ++polynomial) {
      std::array<double, kMostComponents> room{};
      const auto sum = std::span(room).first(components);
      for (Index q = 0; q < terms; ++q)
        add_scaled(sum, mixture[q], &fit[(polynomial * terms + q) * components]);
      for (const double value : sum) *cell++ = static_cast<Real>(value);
    }
  }
}

}  // namespace

Expansion::Expansion(plugin::Host services, const Matrix6& stiffness, Quantity quantity,
                     double accuracy, Index qmax)
    : host(services),
      tolerance(accuracy),
      material(stiffness),
      series(host, material, quantity, tolerance, qmax),
      patches(series, material.has_mirrors(), host->simd) {}

double Expansion::series_cost() const {
  const Quantity quantity = series.quantity();
  return costs::crystal_series(static_cast<double>(quantity.harmonics_before(series.terms())) *
                               costs::crystal_width(quantity.components));
}

double Expansion::table_cost() const {
  return costs::crystal_table(static_cast<double>(patches.count()), tolerance, series_cost());
}

Field::Field(const Expansion& expansion, Profiles profiles, double tolerance)
    : expansion_(&expansion), profiles_(std::move(profiles)) {
  // A kernel has up to three fields, and the method needs room too.
  const Index limit = std::min(kLargestTableBytes, expansion.host->memory_limit / 4);
  const auto largest_bytes = static_cast<Index>(std::bit_floor(static_cast<uint64_t>(limit)));
  const auto key = text(expansion.series.name(), " field v2",
                        expansion.patches.has_mirrors() ? " in one octant" : "",
                        " within=", tolerance, " bytes<=", largest_bytes, " of ", profiles_.name());
  table_ = expansion.host.table(key, [&](plugin::TableSink sink) {
    expansion.host.warn(costs::warning_if_slow("tabulating the crystal's field",
                                               expansion.table_cost(), expansion.host->threads));
    if (expansion.single_precision()) {
      build<float>(sink, tolerance, largest_bytes);
    } else {
      build<double>(sink, tolerance, largest_bytes);
    }
  });
}

template <class Real>
void Field::build(plugin::TableSink sink, double tolerance, Index largest_bytes) const {
  constexpr Index kRealBytes = sizeof(Real);
  const Patches& patches = expansion_->patches;
  const auto fitted = lay_out_field(expansion_->host, expansion_->material, patches, profiles_,
                                    tolerance, largest_bytes / kRealBytes);
  if (!fitted) {
    sink.allocate<Header>(1);
    return;
  }
  const FieldLayout& layout = *fitted;
  const auto front = static_cast<Index>(sizeof(Header) + layout.bins.size() * sizeof(BinReading));
  const Index reals = std::ssize(layout.amplitudes) + layout.size;
  auto* header = reinterpret_cast<Header*>(
      sink.allocate<std::byte>(front + reals * kRealBytes + kPaddingBytes).data());
  *header = {layout.powers, layout.degrees};
  auto* next = reinterpret_cast<Real*>(
      std::ranges::copy(layout.bins, reinterpret_cast<BinReading*>(header + 1)).out);
  for (const double amplitude : layout.amplitudes) *next++ = static_cast<Real>(amplitude);
  expansion_->host.parallel_for(patches.count(), [&](Index patch, int /*thread*/) {
    const auto fit = patches.fit(patch, layout.degrees);
    for (const Shell& shell : layout.shells)
      fill_cell(shell, patches.series().quantity().components, fit,
                next + shell.start + patch * shell.cell_size);
  });
}

double Field::cost() const {
  if (!tabulated()) return expansion_->series_cost();
  const auto polynomials = static_cast<double>(polynomials_below(header().degrees));
  return costs::crystal_pair(
      expansion_->real_bytes(),
      polynomials * costs::crystal_width(expansion_->series.quantity().components));
}

}  // namespace ddforce::anisotropic
