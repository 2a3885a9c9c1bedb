#include "plugins/methods/lagrange/translator.hpp"

namespace ddforce::lagrange {

using interpolation::term_count;

namespace {

/// From the source nodes to the target nodes, on the periodic grid of their index differences.
std::vector<Vec3> node_separations(const Basis& shape, Vec3 offset, Index order, double spacing) {
  const Index n = grid_side(order);
  const auto shift = [&](Index i) { return spacing * static_cast<double>(i < order ? i : i - n); };
  std::vector<Vec3> separations(term_count(n));
  for (Index i = 0; i < term_count(n); ++i) {
    separations[i] =
        shape.combine(offset + Vec3{shift(i / (n * n)), shift(i / n % n), shift(i % n)});
  }
  return separations;
}

/// From samples[i0][i1][i2][function] to spectra[k0 < order][k1][k2][function].
plugin::Fft<double> plan_kernel_transform(Index order, Index functions) {
  const Index n = grid_side(order);
  const auto axis = [&](Index stride) { return plugin::FftAxis{n, stride, stride}; };
  // FFTW halves the axis that is listed last.
  const std::array axes{axis(n * functions), axis(functions), axis(n * n * functions)};
  const std::array batch{plugin::FftAxis{functions, 1, 1}};
  Buffer<double> samples(term_count(n) * functions);
  Buffer<std::complex<double>> spectra(order * n * n * functions, 0.0);
  return {axes, batch, samples.data(), spectra.data()};
}

}  // namespace

template <class Real>
Translator<Real>::Translator(plugin::Host host, const interpolation::FarKernel& kernel,
                             const interpolation::AxisBasis& basis,
                             const interpolation::Setting& setting)
    : host_(host),
      kernel_(&kernel),
      order_(setting.order),
      spacing_((basis.nodes()[1] - basis.nodes()[0]) / 2),
      products_(host->simd) {
  const Matrix<double>& components = kernel.components();
  for (std::int32_t component = 0; component < components.rows; ++component) {
    first_terms_.push_back({component, 0, 0});
  }
  for (std::int32_t function = 0; function < components.columns; ++function) {
    for (std::int32_t component = 0; component < components.rows; ++component) {
      const auto weight = static_cast<Real>(components[component][function]);
      if (weight == 0) continue;
      ComponentTerm<Real>& first = first_terms_[component];
      (first.weight == 0 ? first : other_terms_.emplace_back()) = {component, function, weight};
    }
  }
  for (const Band& band : make_bands(order_)) {
    stages_.push_back({band,
                       {host->simd, order_, kernel.inputs(), band, FFTW_FORWARD},
                       {host->simd, order_, kernel.outputs(), band, FFTW_BACKWARD},
                       {},
                       {}});
    channel_reals_ = std::max(channel_reals_, kChannels * band.groups() * kGroupModes);
  }
}

template <class Real>
std::string Translator<Real>::layout() const {
  return text("lagrange layout=1 spacing=", spacing_);
}

template <class Real>
void Translator<Real>::build(const interpolation::Geometry& geometry,
                             plugin::TableSink sink) const {
  const Index pairs = std::ssize(geometry.offsets);
  const Band& last = stages_.back().band;
  const auto table =
      sink.allocate<Real>((last.first_group + last.groups()) * pairs * entry_reals());
  const plugin::Fft<double> fft = plan_kernel_transform(order_, kernel_->functions());
  const Index n = grid_side(order_);
  interpolation::parallel_with_progress(host_, "lagrange table", pairs, [&](Index pair) {
    Matrix<double> samples = kernel_->sample(
        node_separations(geometry.shape, geometry.offsets[pair], order_, spacing_), geometry.size);
    Buffer<std::complex<double>> spectra(order_ * n * n * kernel_->functions(), 0.0);
    fft.run(samples[0], spectra.data());
    store_spectra(spectra.data(), pairs, &table[pair * entry_reals()]);
  });
}

/// With the inverse transform's 1 / n^3, and twice for each mode that stands for its opposite too.
template <class Real>
void Translator<Real>::store_spectra(const std::complex<double>* spectra, Index pairs,
                                     Real* entries) const {
  const Index n = grid_side(order_);
  const Index functions = kernel_->functions();
  for (const Stage& stage : stages_) {
    const Band& band = stage.band;
    for (Index i = 0; i < std::ssize(band.modes); ++i) {
      const Index mode = band.first_plane * n * n + band.modes[i];
      const double weight = (mode == 0 ? 1.0 : 2.0) / static_cast<double>(term_count(n));
      const Index group = band.first_group + i / kGroupModes;
      Real* entry = entries + group * pairs * entry_reals() + i % kGroupModes;
      for (Index f = 0; f < functions; ++f, entry += 2 * kGroupModes) {
        entry[0] = static_cast<Real>(weight * spectra[mode * functions + f].real());
        entry[kGroupModes] = static_cast<Real>(weight * spectra[mode * functions + f].imag());
      }
    }
  }
}

template <class Real>
void Translator<Real>::translate(const interpolation::Level<Real>& level) {
  const Index sum_reals =
      interpolation::Schedule::kMaxBlockTargets * kernel_->outputs() * channel_reals_;
  scratch_.reserve(host_, std::max(sum_reals, 2 * level.expansions->multipole_reals()));
  for (Stage& stage : stages_) {
    while (std::ssize(stage.backward_rooms) < host_->threads) {
      stage.forward_rooms.push_back(stage.forward.make_room());
      stage.backward_rooms.push_back(stage.backward.make_room());
    }
  }
  const Index source_bytes = kernel_->inputs() * channel_reals_ * Index{sizeof(Real)};
  schedule_.for_each_wave(host_, *level.translations, level.offset_count, source_bytes, [&] {
    for (Stage& stage : stages_) translate_band(level, stage);
  });
}

template <class Real>
Channels<Real> Translator<Real>::transform_sources(const interpolation::Level<Real>& level,
                                                   Stage& stage) {
  const auto slots = schedule_.sources();
  // An odd count keeps the channels of one cell from competing for the same cache sets.
  const Index cells = std::ssize(slots) | 1;
  const Index reals = cells * kernel_->inputs() * channel_reals_;
  interpolation::make_room(sources_, reals);
  const Channels<Real> sources{sources_.data(), cells, kernel_->inputs()};
  interpolation::parallel_runs(
      host_, std::ssize(slots), 8, [&](Index first, Index count, Index thread) {
        Room& room = stage.forward_rooms[thread];
        for (Index cell = first; cell < first + count; ++cell) {
          stage.forward.forward(level.multipole(slots[cell], scratch_[thread]), room);
          products_.split(stage.band, room.planes.data(), sources, cell);
        }
      });
  return sources;
}

template <class Real>
void Translator<Real>::translate_band(const interpolation::Level<Real>& level, Stage& stage) {
  const Channels<Real> sources = transform_sources(level, stage);
  const auto* table = reinterpret_cast<const Real*>(level.table.bytes.data());
  const BandOperators<Real> operators{
      table + stage.band.first_group * (level.offset_count / 2) * entry_reals(),
      std::ssize(stage.band.modes),
      kernel_->functions(),
      kernel_->is_odd(),
      first_terms_,
      other_terms_};
  host_.parallel_for(std::ssize(schedule_.blocks()), [&](Index item, Index thread) {
    const interpolation::Block& block = schedule_.blocks()[item];
    const Channels<Real> sums{scratch_[thread], std::ssize(block.slots), kernel_->outputs()};
    products_.multiply(operators, block, sources, sums);
    Room& room = stage.backward_rooms[thread];
    for (Index cell = 0; cell < sums.cells; ++cell) {
      products_.combine(stage.band, sums, cell, level.scale, room.planes.data());
      stage.backward.add_backward(room, level.local(block.slots[cell]));
    }
  });
}

template class Translator<float>;
template class Translator<double>;

}  // namespace ddforce::lagrange
