#include "tools/formats/table_reader.hpp"

#include <algorithm>
#include <numeric>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

/// Also true of mistyped numbers, so that a faulty first row is refused and not taken for a title.
bool resembles_number(std::string_view field) {
  const std::size_t start = field.find_first_not_of("+-.,");
  if (start == std::string_view::npos) return false;
  const std::string word = lower_case(field.substr(start));
  return is_digit(word.front()) || word == "nan" || word == "inf" || word == "infinity";
}

/// Whether "1,234" could as well be a thousand and more.
bool may_group_thousands(std::string_view field) {
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field.size() == comma + 4 && field.front() != '0' &&
         std::count_if(field.begin(), field.end(), is_digit) == std::ssize(field) - 1;
}

/// A spreadsheet's "#DIV/0!", "#N/A" or "#NAME?", in any language, which must not pass for a
/// comment.
bool is_error_cell(std::string_view cell) {
  const auto in_name = [](char c) { return (c >= 'A' && c <= 'Z') || c == '/' || c == '0'; };
  return cell == "#N/A" || cell == "#NV" ||
         (cell.size() > 3 && cell.front() == '#' && (cell.back() == '!' || cell.back() == '?') &&
          std::all_of(cell.begin() + 1, cell.end() - 1, in_name));
}

/// A heading in lower case, without underscores and without units such as "[b]" or "(nm)".
std::string plain_heading(std::string_view heading) {
  std::string plain;
  bool in_unit = false;
  for (const char c : lower_case(heading)) {
    if (c == '[' || c == '(') in_unit = true;
    if (!in_unit && c != '_') plain += c;
    if (c == ']' || c == ')') in_unit = false;
  }
  return plain;
}

/// Such as "b1", "xs" or "startx".
bool resembles_column(std::string_view name) {
  return name.size() <= 2 || name.find_first_of("xyz123") != std::string_view::npos;
}

}  // namespace

TableReader::TableReader(TextReader& reader, const std::vector<Layout>& layouts)
    : reader_(reader), names_(layouts.front()) {
  std::string_view line;
  if (!find_first_row(line)) return;
  separator_ = choose_separator(line);
  split_fields(line, separator_);
  width_ = fields_.size();
  choose_layout(layouts);
  choose_columns();
  reader_.unread_line();
}

std::string TableReader::name_list() const {
  std::string list;
  for (const std::string& name : names_) list += (list.empty() ? "" : " ") + name;
  return list;
}

/// Empty fields at the end are dropped, as spreadsheets add them.
void TableReader::split_fields(std::string_view line, char separator) {
  fields_.clear();
  const auto separates = [separator](char c) {
    return separator == ' ' ? is_blank(c) : c == separator;
  };
  for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1) {
    bool in_quotes = false;
    for (end = start; end < line.size() && (in_quotes || !separates(line[end])); ++end) {
      if (line[end] == '"') in_quotes = !in_quotes;
    }
    std::string_view field = trimmed(line.substr(start, end - start));
    if (field.empty() && separator == ' ') continue;
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
      field = trimmed(field.substr(1, field.size() - 2));
    }
    fields_.push_back(field);
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
}

char TableReader::choose_separator(std::string_view line) {
  for (const char separator : {';', '|'}) {
    split_fields(line, separator);
    if (fields_.size() > 1) return separator;
  }
  split_fields(line, ',');
  const std::size_t comma_fields = fields_.size();
  // In "1,5 2,5 3,5" the commas are decimal; in "1, 2, 3" and "pillar a,1,2,3" they separate.
  const bool numbers_touch =
      std::any_of(fields_.begin(), fields_.end(), [](std::string_view field) {
        Words words(field);
        return resembles_number(words.take()) && resembles_number(words.take());
      });
  return comma_fields > 1 && !numbers_touch ? ',' : ' ';
}

bool TableReader::is_row(std::string_view line) {
  split_fields(line, choose_separator(line));
  const std::size_t numbers = std::count_if(fields_.begin(), fields_.end(), resembles_number);
  const bool starts_as_row = fields_.size() == names_.size() && to_real(fields_.front()) &&
                             (fields_.size() > 3 || to_real(fields_[1]) || fields_[1].empty());
  return numbers >= names_.size() || 2 * numbers > fields_.size() || starts_as_row;
}

/// The next line without outer spaces, but with its comment.
bool TableReader::next_line(std::string_view& line) {
  if (!reader_.next_line(line)) return false;
  line = trimmed(line);
  if (line.starts_with('#')) {
    const std::size_t end = line.find_first_of(",;\t ");
    Words rest(end == std::string_view::npos ? "" : line.substr(end + 1));
    if (is_error_cell(line.substr(0, end)) && resembles_number(rest.take())) {
      reader_.fail("expected a number, got the spreadsheet error ", shown(line.substr(0, end)));
    }
  }
  return true;
}

bool TableReader::find_first_row(std::string_view& line) {
  Sighting title;
  Sighting comment;
  for (std::string_view whole; next_line(whole);) {
    line = without_comment(whole);
    if (line.find_first_not_of(",;\"\t ") == std::string_view::npos) {
      const std::string_view remark =
          whole.substr(std::min(whole.find_first_not_of("# "), whole.size()));
      if (line.empty() && !remark.empty()) comment = {std::string(remark), reader_.line_number()};
    } else if (is_row(line)) {
      headings_ = {title, comment};
      return true;
    } else {
      title = {std::string(line), reader_.line_number()};
    }
  }
  if (title.line > 0) {
    const std::string plain = plain_heading(title.field);
    split_fields(plain, choose_separator(plain));
    if (!std::equal(fields_.begin(), fields_.end(), names_.begin(), names_.end())) {
      reader_.fail_at(title.line, text("expected rows of ", name_list(), ", got only text such as ",
                                       shown(title.field)));
    }
  }
  return false;
}

void TableReader::split_heading(const Sighting& heading) {
  heading_ = plain_heading(heading.field);
  const bool tabbed = width_ > 1 && split(heading_, '\t').size() == width_;
  split_fields(heading_, tabbed ? '\t' : choose_separator(heading_));
}

void TableReader::choose_layout(const std::vector<Layout>& layouts) {
  const auto is_named = [this](const Layout& layout) {
    return std::ranges::all_of(
        layout, [this](const std::string& name) { return std::ranges::count(fields_, name) > 0; });
  };
  const Layout* named = nullptr;
  for (const Sighting& heading : headings_) {
    split_heading(heading);
    for (const Layout& layout : layouts) {
      const bool is_longer = named == nullptr || layout.size() > named->size();
      if (fields_.size() == width_ && is_longer && is_named(layout)) named = &layout;
    }
  }
  const auto as_wide = std::ranges::find(layouts, width_, &Layout::size);
  if (as_wide != layouts.end()) names_ = *as_wide;
  if (named != nullptr) names_ = *named;
}

/// The columns are about to be taken by position. That may not be what a header means by them.
void TableReader::check_unknown_header() {
  for (const Sighting& heading : headings_) {
    split_heading(heading);
    if (fields_.size() != width_) continue;
    if (std::ranges::count(fields_, "sxx") > 0) {
      reader_.fail_at(heading.line, text("expected rows of ", name_list(),
                                         ", got a table of stresses, ", "such as ddforce writes"));
    }
    // A comment may be a sentence that just has as many words as there are columns.
    const bool is_comment = &heading == &headings_.back();
    if (is_comment && 2 * std::ranges::count_if(fields_, resembles_column) <= std::ssize(fields_))
      continue;
    return reader_.warn_at(heading.line,
                           text("the header ", shown(heading.field),
                                " has unknown names, so the columns are taken in the order ",
                                name_list(), "; under those names they may come in any order"));
  }
}

void TableReader::choose_columns() {
  for (const Sighting& heading : headings_) {
    split_heading(heading);
    columns_.clear();
    for (const std::string& name : names_) {
      const auto found = std::find(fields_.begin(), fields_.end(), name);
      if (found == fields_.end()) continue;
      if (fields_.size() == width_ && std::count(found, fields_.end(), name) > 1) {
        reader_.fail_at(heading.line, text("the header names the column ", name, " twice"));
      }
      columns_.push_back(found - fields_.begin());
    }
    has_named_columns_ = columns_.size() == names_.size() && fields_.size() == width_;
    if (has_named_columns_) return;
    // A header that is only partly understood must at least not contradict the usual order.
    const bool is_header = fields_.size() == width_ || columns_.size() == names_.size();
    if (is_header && !std::is_sorted(columns_.begin(), columns_.end())) {
      reader_.fail_at(heading.line, text("expected a header with one name for each column, ",
                                         name_list(), " among them, got ", shown(heading.field)));
    }
  }
  if (width_ != names_.size()) {
    const bool split_decimals = separator_ == ',' && width_ > names_.size();
    reader_.fail("expected the ", names_.size(), " columns ", name_list(), ", got ", width_,
                 width_ > names_.size() ? "; name the columns in a header" : "",
                 split_decimals ? ", or with decimal commas separate them by semicolons" : "");
  }
  check_unknown_header();
  columns_.resize(width_);
  std::iota(columns_.begin(), columns_.end(), 0);
}

double TableReader::number(std::string_view field, const std::string& name) {
  const std::size_t comma = field.find(',');
  std::optional<double> value;
  if (comma == std::string_view::npos) {
    value = to_real(field);
  } else {
    std::string respelt(field);
    respelt[comma] = '.';
    value = to_real(respelt);
    if (separator_ == ';' || !may_group_thousands(field)) commas_may_group_thousands_ = false;
  }
  if (!value) reader_.fail("expected a finite number for ", name, ", got ", shown(field));

  Sighting& first = comma == std::string_view::npos ? decimal_point_ : decimal_comma_;
  if (first.line == 0 && field.find_first_of(".,") != std::string_view::npos) {
    first = {std::string(field), reader_.line_number()};
    if (decimal_point_.line > 0 && decimal_comma_.line > 0) {
      reader_.fail("expected one kind of decimal mark and no thousands separators, got ",
                   shown(decimal_point_.field), " on line ", decimal_point_.line, " and ",
                   shown(decimal_comma_.field), " on line ", decimal_comma_.line);
    }
  }
  return *value;
}

bool TableReader::next_row(std::span<double> values) {
  for (std::string_view line; next_line(line);) {
    split_fields(without_comment(line), separator_);
    if (fields_.empty()) continue;
    if (fields_.size() != width_) {
      reader_.fail("expected ", width_, " columns as in the first row, got ", fields_.size(),
                   " in ", shown(line));
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      values[i] = number(fields_[columns_[i]], names_[i]);
    }
    return true;
  }
  if (decimal_comma_.line > 0 && commas_may_group_thousands_) {
    reader_.fail_at(decimal_comma_.line,
                    text("the comma in ", shown(decimal_comma_.field), " could mark decimals or ",
                         "thousands; write a decimal point, or separate columns by semicolons"));
  }
  return false;
}

}  // namespace ddforce::tools
