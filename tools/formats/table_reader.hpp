// Tables of numbers as programs, spreadsheets and people write them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

/// Fields are separated by blanks, commas or semicolons, as the first row shows, and may be quoted
/// or have decimal commas. Text above the first row is a title. If its last line names the columns,
/// they may come in any order and among others.
class TableReader {
 public:
  /// The names of the wanted columns, in lower case.
  using Layout = std::vector<std::string>;

  /// Takes the longest of the layouts that a header names in full, else the first that has as many
  /// columns as the table, else the first.
  TableReader(TextReader& reader, const std::vector<Layout>& layouts);

  const Layout& layout() const { return names_; }
  /// Whether a header gave the columns, and not just their number.
  bool has_named_columns() const { return has_named_columns_; }

  /// Reads the wanted columns of the next row; false at the end.
  bool next_row(std::span<double> values);

 private:
  struct Sighting {
    std::string field;
    Index line = 0;
  };

  bool next_line(std::string_view& line);
  bool find_first_row(std::string_view& line);
  char choose_separator(std::string_view line);
  bool is_row(std::string_view line);
  void split_heading(const Sighting& heading);
  void choose_layout(const std::vector<Layout>& layouts);
  void choose_columns();
  void check_unknown_header();
  void split_fields(std::string_view line, char separator);
  double number(std::string_view field, const std::string& name);
  std::string name_list() const;

  TextReader& reader_;
  Layout names_;
  bool has_named_columns_ = false;
  std::string heading_;             ///< That fields_ last pointed into.
  std::vector<Sighting> headings_;  ///< The last title line, and the last comment after it.

  char separator_ = ' ';
  std::size_t width_ = 0;
  std::vector<std::size_t> columns_;
  std::vector<std::string_view> fields_;

  Sighting decimal_point_;
  Sighting decimal_comma_;
  bool commas_may_group_thousands_ = true;
};

}  // namespace ddforce::tools
