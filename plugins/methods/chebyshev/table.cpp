#include "plugins/methods/chebyshev/table.hpp"

namespace ddforce::chebyshev {
namespace {

constexpr Index kAlignment = 64;

/// Rows that products write are padded with zeros to whole AVX2 vectors.
template <class Real>
Index padded(Index count) {
  return round_up(count, 32 / sizeof(Real));
}

/// Without memory, it only measures.
class TableWriter {
 public:
  explicit TableWriter(std::byte* memory) : memory_(memory) {}
  Index bytes() const { return bytes_; }

  template <class Value>
  void put_list(std::span<const Value> list) {
    if (auto* values = reserve<Value>(1, std::ssize(list))) std::ranges::copy(list, values);
  }

  /// Cut to that size, or padded with zeros.
  template <class Real>
  void put_matrix(const Dense& matrix, bool transpose, Index rows, Index columns) {
    Real* values = reserve<Real>(rows, columns);
    if (values == nullptr) return;
    for (Index i = 0; i < std::min(rows, transpose ? matrix.columns : matrix.rows); ++i) {
      for (Index j = 0; j < std::min(columns, transpose ? matrix.rows : matrix.columns); ++j) {
        values[i * columns + j] = static_cast<Real>(transpose ? matrix[j][i] : matrix[i][j]);
      }
    }
  }

 private:
  template <class Value>
  Value* reserve(Index rows, Index columns) {
    const Index start = bytes_;
    bytes_ += kAlignment + round_up(rows * columns * Index{sizeof(Value)}, kAlignment);
    if (memory_ == nullptr) return nullptr;
    std::ranges::copy(std::array{rows, columns}, reinterpret_cast<Index*>(memory_ + start));
    return reinterpret_cast<Value*>(memory_ + start + kAlignment);
  }

  std::byte* memory_;
  Index bytes_ = 0;
};

class TableReader {
 public:
  explicit TableReader(const std::byte* memory) : next_(memory) {}

  template <class Value>
  MatrixView<Value> take_matrix() {
    const auto* shape = reinterpret_cast<const Index*>(next_);
    const auto* values = reinterpret_cast<const Value*>(next_ + kAlignment);
    next_ += kAlignment + round_up(shape[0] * shape[1] * Index{sizeof(Value)}, kAlignment);
    return {shape[0], shape[1], values};
  }

  template <class Value>
  std::span<const Value> take_list() {
    const MatrixView<Value> row = take_matrix<Value>();
    return {row[0], row[1]};
  }

 private:
  const std::byte* next_;
};

/// Leaves out the vectors that no translation uses.
template <class Real>
void put_basis(const Compressed& compressed, Side side, TableWriter& writer) {
  const std::vector<Sector>& sectors = compressed.bases[side];
  Index size = 0;
  for (const Factors& factors : compressed.translations) {
    size = std::max(size, factors[side].columns);
  }
  const auto numbers_of = [size](const Sector& sector) {
    return std::span(sector.numbers.begin(), std::ranges::lower_bound(sector.numbers, size));
  };
  Dense signs(std::ssize(sectors[0].signs), padded<Real>(size));
  for (const Sector& sector : sectors) {
    for (const std::int32_t number : numbers_of(sector)) {
      for (Index i = 0; i < signs.rows; ++i) signs[i][number] = sector.signs[i];
    }
  }
  writer.put_matrix<Real>(signs, false, signs.rows, signs.columns);
  for (const Sector& sector : sectors) {
    const Index coefficients = std::ssize(sector.coefficients);
    const Index vectors = std::ssize(numbers_of(sector));
    writer.put_list<std::int32_t>(sector.coefficients);
    writer.put_list<std::int32_t>(numbers_of(sector));
    if (side == kLocals) {
      writer.put_matrix<Real>(sector.vectors, true, vectors, padded<Real>(coefficients));
    } else {
      writer.put_matrix<Real>(sector.vectors, false, coefficients, padded<Real>(vectors));
    }
  }
}

template <class Real>
void put_table(const Compressed& compressed, TableWriter& writer) {
  const auto& [bases, translations, offsets] = compressed;
  writer.put_list<Index>(std::array{std::ssize(bases[kLocals]), std::ssize(bases[kMultipoles]),
                                    std::ssize(translations)});
  writer.put_list<Orbits::Member>(offsets);
  for (const Side side : {kLocals, kMultipoles}) put_basis<Real>(compressed, side, writer);
  for (const auto& [locals, multipoles] : translations) {
    writer.put_matrix<Real>(multipoles, true, multipoles.columns, padded<Real>(multipoles.rows));
    writer.put_matrix<Real>(locals, false, locals.rows, padded<Real>(locals.columns));
  }
}

}  // namespace

template <class Real>
void TableView<Real>::write(const Compressed& compressed, plugin::TableSink sink) {
  TableWriter measure(nullptr);
  put_table<Real>(compressed, measure);
  TableWriter writer(sink.allocate<std::byte>(measure.bytes()).data());
  put_table<Real>(compressed, writer);
}

template <class Real>
TableView<Real>::TableView(std::span<const std::byte> bytes) {
  TableReader reader(bytes.data());
  const auto counts = reader.take_list<Index>();
  offsets = reader.take_list<Orbits::Member>();
  for (const Side side : {kLocals, kMultipoles}) {
    bases[side].signs = reader.take_matrix<Real>();
    for (Index i = 0; i < counts[side]; ++i) {
      bases[side].sectors.push_back({reader.take_list<std::int32_t>(),
                                     reader.take_list<std::int32_t>(), reader.take_matrix<Real>()});
    }
  }
  for (Index i = 0; i < counts[2]; ++i) {
    translations.push_back({reader.take_matrix<Real>(), reader.take_matrix<Real>()});
  }
}

template struct TableView<float>;
template struct TableView<double>;

}  // namespace ddforce::chebyshev
