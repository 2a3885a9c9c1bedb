#include "tools/formats/vtk_data_set.hpp"

#include <limits>

#include "tools/formats/line_reader.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

/// After its first two lines the file is a stream of words, however they are spread over lines.
class VtkParser {
 public:
  explicit VtkParser(TextReader& reader) : reader_(reader), lines_(reader) {}

  VtkDataSet read() {
    read_head();
    while (has_word()) read_section(lower_case(lines_.words().peek()));
    for (const VtkDataSet::Cell& cell : set_.cells) {
      if (cell.type == 0) reader_.fail("expected CELL_TYPES; the file may be cut off");
    }
    return std::move(set_);
  }

 private:
  static constexpr Index kMaxComponents = 1000;

  bool has_word() { return !lines_.words().empty() || lines_.advance(); }

  /// The rest of the line, or the next line if nothing is left.
  Words& words(std::string_view what) {
    if (lines_.words().empty()) lines_.next_line(what);
    return lines_.words();
  }
  std::string word(std::string_view what) { return lower_case(words(what).take()); }
  bool next_is(std::string_view key) {
    return has_word() && lower_case(lines_.words().peek()) == key;
  }

  Index whole(std::string_view what, Index least, Index most) {
    words(what);
    return lines_.whole(what, least, most);
  }

  double real(std::string_view what) {
    const auto value = words(what).take_real();
    if (!value) lines_.expected(text("a finite number for ", what));
    return *value;
  }

  void read_head() {
    std::string_view line;
    while (reader_.next_line(line) && !holds(lower_case(line), "vtk datafile")) {
    }
    if (reader_.next_line(line)) set_.title = trimmed(line);
    if (lower_case(set_.title) != "ascii" && word("ASCII") != "ascii") {
      reader_.fail("expected a VTK file in ASCII; save it so");
    }
    if (word("DATASET") != "dataset") reader_.fail("expected DATASET");
    const std::string kind = word("the kind of DATASET");
    if (kind != "unstructured_grid" && kind != "polydata") {
      reader_.fail("expected lines in an UNSTRUCTURED_GRID or in POLYDATA, got the data set ",
                   shown(kind));
    }
  }

  void read_section(const std::string& key) {
    if (to_real(key))
      lines_.expected("a VTK keyword, as the count of the section before is reached");
    lines_.words().take();
    if (key == "points") return read_points();
    if (key == "cells") return read_cells(0);
    if (key == "vertices") return read_cells(VtkDataSet::kVertex);
    if (key == "lines") return read_cells(VtkDataSet::kPolyLine);
    if (key == "polygons" || key == "triangle_strips")
      reader_.fail("expected lines, got a surface");
    if (key == "cell_types") return read_cell_types();
    if (key == "cell_data" || key == "point_data") return begin_arrays(key == "cell_data");
    if (key == "field") return read_field();
    if (key == "metadata") return skip_metadata();
    read_attribute(key);
  }

  void read_points() {
    const Index count = whole("POINTS", 0, kMaxRows);
    word("the type of POINTS");
    for (Index i = 0; i < count; ++i)
      set_.points.push_back({real("a point"), real("a point"), real("a point")});
  }

  void add_cell(Index type, Index size) {
    if (!set_.cell_arrays.empty()) reader_.fail("expected all cells before CELL_DATA");
    words("a cell's points");
    VtkDataSet::Cell& cell =
        set_.cells.emplace_back(VtkDataSet::Cell{type, {}, reader_.line_number()});
    for (Index i = 0; i < size; ++i) {
      cell.points.push_back(whole("a cell's point", 0, std::ssize(set_.points) - 1));
    }
  }

  void read_cells(Index type) {
    const Index count = whole("the number of cells", 0, kMaxRows);
    whole("the size of the cells", 0, std::numeric_limits<Index>::max());
    if (!next_is("offsets")) {
      for (Index i = 0; i < count; ++i)
        add_cell(type, whole("a cell's number of points", 1, kMaxRows));
      return;
    }
    // From version 5 the count is of offsets into one list of points.
    lines_.words().take();
    word("the type of OFFSETS");
    std::vector<Index> offsets;
    for (Index i = 0; i < count; ++i) {
      offsets.push_back(i == 0 ? whole("the first offset", 0, 0)
                               : whole("an offset", offsets.back() + 1, kMaxRows));
    }
    if (word("CONNECTIVITY") != "connectivity")
      reader_.fail("expected CONNECTIVITY after the offsets");
    word("the type of CONNECTIVITY");
    for (Index i = 1; i < count; ++i) add_cell(type, offsets[i] - offsets[i - 1]);
  }

  void read_cell_types() {
    whole("CELL_TYPES", std::ssize(set_.cells), std::ssize(set_.cells));
    for (VtkDataSet::Cell& cell : set_.cells) cell.type = whole("a cell's type", 1, 255);
  }

  void begin_arrays(bool of_cells) {
    const Index count = of_cells ? std::ssize(set_.cells) : std::ssize(set_.points);
    rows_ = whole(of_cells ? "CELL_DATA" : "POINT_DATA", count, count);
    in_cell_data_ = of_cells;
  }

  /// What is not a finite number is kept as NaN, which does no harm in an array that nothing uses.
  void read_array(const std::string& name, Index components, Index rows) {
    const std::string what = text("the values of ", shown(name));
    VtkDataSet::Array array{components, {}, reader_.line_number()};
    for (Index i = 0; i < components * rows; ++i) {
      const auto value = to_real(words(what).take());
      array.values.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
    }
    if (!in_cell_data_ || rows != std::ssize(set_.cells)) return;
    if (!set_.cell_arrays.emplace(name, array).second) {
      reader_.fail_at(array.line, text("the array ", shown(name), " is repeated"));
    }
  }

  void read_attribute(const std::string& key) {
    static const std::map<std::string, Index> kComponents{
        {"scalars", 1},  {"vectors", 3},    {"normals", 3},     {"tensors", 9},
        {"tensors6", 6}, {"global_ids", 1}, {"pedigree_ids", 1}};
    if (!kComponents.contains(key)) reader_.fail("expected a VTK keyword, got ", shown(key));
    const std::string name = word("an array's name");
    word("an array's type");
    Index components = kComponents.at(key);
    if (key == "scalars" && !lines_.words().empty())
      components = whole("SCALARS", 1, kMaxComponents);
    if (next_is("lookup_table")) {
      lines_.words().take();
      word("the name of LOOKUP_TABLE");
    }
    read_array(name, components, rows_);
  }

  void read_field() {
    word("the name of FIELD");
    for (Index left = whole("FIELD", 0, kMaxRows); left > 0; --left) {
      if (next_is("metadata")) skip_metadata();
      const std::string name = word("an array's name");
      const Index components = whole("an array's components", 1, kMaxComponents);
      const Index rows = whole("an array's rows", 0, kMaxRows);
      word("an array's type");
      read_array(name, components, rows);
    }
  }

  /// ParaView adds these blocks, which end at a blank line.
  void skip_metadata() {
    lines_.words() = Words("");
    for (std::string_view line; reader_.next_line(line) && !trimmed(line).empty();) {
    }
  }

  TextReader& reader_;
  LineReader lines_;
  VtkDataSet set_;
  bool in_cell_data_ = false;
  Index rows_ = 0;
};

}  // namespace

VtkDataSet read_vtk_data_set(TextReader& reader) { return VtkParser(reader).read(); }

}  // namespace ddforce::tools
