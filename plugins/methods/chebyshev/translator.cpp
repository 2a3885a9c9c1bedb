#include "plugins/methods/chebyshev/translator.hpp"

namespace ddforce::chebyshev {
namespace {

using interpolation::make_room;

/// Sources compressed at once: enough to reuse a matrix, and few enough to stay in cache.
constexpr Index kBatch = 24;

}  // namespace

template <class Real>
Translator<Real>::Translator(plugin::Host host, const interpolation::FarKernel& kernel,
                             interpolation::AxisBasis basis, const interpolation::Setting& setting)
    : host_(host),
      kernel_(&kernel),
      basis_(std::move(basis)),
      setting_(setting),
      multiply_(host->simd) {}

template <class Real>
std::string Translator<Real>::layout() const {
  return text("chebyshev layout=1 accuracy=", setting_.accuracy());
}

template <class Real>
void Translator<Real>::build(const interpolation::Geometry& geometry,
                             plugin::TableSink sink) const {
  // This is between 0.4 and 0.75 of what the tuner allows the interpolation.
  const double error = setting_.accuracy() * kernel_->magnitude();
  TableView<Real>::write(compress(host_, *kernel_, basis_, geometry, error), sink);
}

template <class Real>
void Translator<Real>::translate(const Level& level) {
  const Table table(level.table.bytes);
  const Index size = table.bases[kMultipoles].size();
  rooms_.resize(host_->threads);
  const Index source_bytes = (size + 1) * Index{sizeof(Real)};
  schedule_.for_each_wave(host_, *level.translations, level.offset_count, source_bytes, [&] {
    const Index sources = std::ssize(schedule_.sources());
    make_room(sources_, sources * size);
    interpolation::parallel_runs(host_, sources, kBatch,
                                 [&](Index first, Index count, Index thread) {
                                   compress_sources(level, table, first, count, rooms_[thread]);
                                 });
    host_.parallel_for(std::ssize(schedule_.blocks()), [&](Index item, Index thread) {
      const interpolation::Block& block = schedule_.blocks()[item];
      translate_block(table, block, rooms_[thread]);
      expand_targets(level, table, block.slots, rooms_[thread]);
    });
  });
}

template <class Real>
void Translator<Real>::change_sector(const MatrixView<Real>& change,
                                     std::span<const Real* const> from,
                                     std::span<const std::int32_t> from_places,
                                     std::span<Real* const> to,
                                     std::span<const std::int32_t> to_places, Real factor,
                                     Room& room) const {
  const Index count = std::ssize(from);
  make_room(room.before, count * change.rows);
  make_room(room.after, count * change.columns);
  Real* gathered = room.before.data();
  for (const Real* row : from) {
    for (const std::int32_t place : from_places) *gathered++ = row[place];
  }
  multiply_({count,
             change.rows,
             change.columns,
             {room.before.data(), change.rows},
             {change[0], change.columns},
             {room.after.data(), change.columns}});
  for (Index i = 0; i < count; ++i) {
    const Real* changed = room.after.data() + i * change.columns;
    for (const std::int32_t place : to_places) to[i][place] += factor * *changed++;
  }
}

template <class Real>
void Translator<Real>::compress_sources(const Level& level, const Table& table, Index first,
                                        Index count, Room& room) {
  const auto& basis = table.bases[kMultipoles];
  const Index reals = level.expansions->multipole_reals();
  make_room(room.expansions, (count + 1) * reals);
  std::array<const Real*, kBatch> from;
  std::array<Real*, kBatch> to;
  for (Index i = 0; i < count; ++i) {
    from[i] = level.multipole(schedule_.sources()[first + i], &room.expansions[i * reals]);
    to[i] = sources_.data() + (first + i) * basis.size();
    std::fill_n(to[i], basis.size(), Real{0});
  }
  for (const auto& [coefficients, numbers, change] : basis.sectors) {
    change_sector(change, std::span(from).first(count), coefficients, std::span(to).first(count),
                  numbers, 1, room);
  }
}

template <class Real>
void Translator<Real>::translate_block(const Table& table, const interpolation::Block& block,
                                       Room& room) const {
  const Index source_size = table.bases[kMultipoles].size();
  const Index target_size = table.bases[kLocals].size();
  room.sums.assign(std::ssize(block.slots) * target_size, Real{0});
  for (Index offset = 0; offset < std::ssize(table.offsets); ++offset) {
    const Index pair = block.starts[offset];
    const Index count = block.starts[offset + 1] - pair;
    if (count == 0) continue;
    const auto [leader, reflection] = table.offsets[offset];
    const auto [first, second] = table.translations[leader];
    const auto signs = [&table, which = reflection](Side side) {
      return which == 0 ? nullptr : table.bases[side].signs[which];
    };
    make_room(room.ranks, count * first.columns);
    multiply_({count,
               first.rows,
               first.columns,
               {sources_.data(), source_size, &block.sources[pair]},
               {first[0], first.columns},
               {room.ranks.data(), first.columns},
               false,
               signs(kMultipoles)});
    multiply_({count,
               second.rows,
               second.columns,
               {room.ranks.data(), first.columns},
               {second[0], second.columns},
               {room.sums.data(), target_size, &block.targets[pair]},
               true,
               nullptr,
               signs(kLocals)});
  }
}

template <class Real>
void Translator<Real>::expand_targets(const Level& level, const Table& table,
                                      std::span<const Index> slots, Room& room) const {
  const auto& basis = table.bases[kLocals];
  std::array<const Real*, interpolation::Schedule::kMaxBlockTargets> from;
  std::array<Real*, interpolation::Schedule::kMaxBlockTargets> to;
  for (Index i = 0; i < std::ssize(slots); ++i) {
    from[i] = room.sums.data() + i * basis.size();
    to[i] = level.local(slots[i]);
  }
  for (const auto& [coefficients, numbers, change] : basis.sectors) {
    change_sector(change, std::span(from).first(slots.size()), numbers,
                  std::span(to).first(slots.size()), coefficients, level.scale, room);
  }
}

template class Translator<float>;
template class Translator<double>;

}  // namespace ddforce::chebyshev
