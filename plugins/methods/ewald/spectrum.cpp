#include "plugins/methods/ewald/spectrum.hpp"

#include <cstring>

namespace ddforce::ewald {

template <class Real>
Spectrum<Real>::Spectrum(plugin::Host host, std::array<Index, 3> nodes, const Window& window)
    : host_(host), nodes_(nodes), filter_(nodes, window, kBundlePitch), scratch_(host->threads) {}

template <class Real>
void Spectrum<Real>::start(const Filter& filter, const Slabs& slabs, Complex* grid,
                           Index plane_stride) {
  filter.band.find_columns(columns_);
  std::vector<double> costs(columns_.size());
  std::ranges::transform(columns_, costs.begin(), &Column::length);
  shares_ = Slabs(host_, costs);
  filter_.set(filter, std::span(columns_).subspan(shares_.first(), shares_.count()), scratch_);
  slabs_ = &slabs;
  grid_ = grid;
  plane_stride_ = plane_stride;
  out_.resize(slabs.count() * (std::ssize(columns_) - shares_.count()) * kNyeComponents);
}

template <class Real>
auto Spectrum<Real>::part(Index plane, Index rank, Buffer<Complex>& message, Index components)
    -> Part {
  if (rank == host_->rank) return own_columns(slabs_->first() + plane, message, components);
  const Index before = shares_.first(rank) - (rank > host_->rank ? shares_.count() : 0);
  return {std::span(columns_).subspan(shares_.first(rank), shares_.count(rank)),
          message.data() + (slabs_->count() * before + plane * shares_.count(rank)) * components,
          components};
}

template <class Real>
auto Spectrum<Real>::own_columns(Index plane, Buffer<Complex>& message, Index components) -> Part {
  const auto columns = std::span(columns_).subspan(shares_.first(), shares_.count());
  const Index own = plane - slabs_->first();
  if (own >= 0 && own < slabs_->count())
    return {columns, grid_ + own * plane_stride_, kNyeComponents};
  const Index other = own < 0 ? plane : plane - slabs_->count();
  return {columns, message.data() + other * shares_.count() * components, components};
}

template <class Real>
void Spectrum<Real>::apply() {
  std::vector<Index> there(host_->ranks);
  std::vector<Index> back(host_->ranks);
  for (Index rank = 0; rank < host_->ranks; ++rank) {
    if (rank == host_->rank) continue;
    there[rank] = slabs_->count() * shares_.count(rank) * kNyeComponents;
    back[rank] = slabs_->count(rank) * shares_.count() * kPassComponents;
  }
  exchange(host_, out_, there, in_);
  out_.resize(std::reduce(back.begin(), back.end()));
  host_.parallel_for((shares_.count() + kBundle - 1) / kBundle, [&](Index bundle, int thread) {
    const Index first = bundle * kBundle;
    filter_bundle(first, std::min(kBundle, shares_.count() - first), scratch_[thread]);
  });
  exchange(host_, out_, back, in_);
}

template <class Real>
void Spectrum<Real>::filter_bundle(Index first, Index count, Scratch& scratch) {
  for (Index plane = 0; plane < nodes_[2]; ++plane) {
    std::copy_n(own_columns(plane, in_, kNyeComponents).modes + first * kNyeComponents,
                count * kNyeComponents, &scratch.planes[plane * kBundlePitch]);
  }
  for (Index k = 0; k < count; ++k)
    filter_.apply(columns_[shares_.first() + first + k], k * kNyeComponents, scratch);
  for (Index plane = 0; plane < nodes_[2]; ++plane) {
    const auto [columns, modes, stride] = own_columns(plane, out_, kPassComponents);
    for (Index k = 0; k < count; ++k) {
      std::memcpy(modes + (first + k) * stride,
                  &scratch.planes[plane * kBundlePitch + k * kNyeComponents],
                  kPassComponents * sizeof(Complex));
    }
  }
}

template class Spectrum<float>;
template class Spectrum<double>;

}  // namespace ddforce::ewald
