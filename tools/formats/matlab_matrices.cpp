#include "tools/formats/matlab_matrices.hpp"

#include <algorithm>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

constexpr std::string_view kSaveAdvice =
    "; a script is not run, so run it in MATLAB, then save('net.txt', 'rn', 'links', '-ascii', "
    "'-double')";

std::string_view without_matlab_comment(std::string_view line) {
  return trimmed(line.substr(0, line.find_first_of("%#")));
}

void append_numbers(std::string_view words, std::vector<double>& row, const TextReader& reader,
                    std::string_view advice) {
  for (const std::string_view field : fields_of(words)) {
    const auto value = to_real(field);
    if (!value) reader.fail("expected a finite number, got ", shown(field), advice);
    row.push_back(*value);
  }
}

std::string_view leading_name(std::string_view statement) {
  const auto in_name = [](char c) {
    return is_digit(c) || c == '_' || ((c | ' ') >= 'a' && (c | ' ') <= 'z');
  };
  return {statement.begin(), std::ranges::find_if_not(statement, in_name)};
}

class ScriptReader {
 public:
  ScriptReader(TextReader& reader, const std::vector<std::string>& wanted)
      : reader_(reader), wanted_(wanted) {}

  Script read() {
    while (next_line()) {
      while (!rest_.empty()) read_statement();
    }
    return std::move(script_);
  }

 private:
  /// Skips the comments from a line `%{` to a line `%}`.
  bool next_line() {
    Index depth = 0;
    for (std::string_view line; reader_.next_line(line);) {
      if (trimmed(line) == "%{") ++depth;
      rest_ = without_matlab_comment(line);
      if (depth == 0) return true;
      if (trimmed(line) == "%}") --depth;
    }
    return false;
  }

  void skip_past_statement() {
    const std::size_t end = rest_.find_first_of(";,");
    rest_ = end == std::string_view::npos ? "" : trimmed(rest_.substr(end + 1));
  }

  void read_statement() {
    const std::string name(leading_name(rest_));
    const std::string_view after = trimmed(rest_.substr(name.size()));
    const bool assigns = after.starts_with('=') && !after.starts_with("==");
    if (is_wanted(name) && assigns && !is_branching_ && trimmed(after.substr(1)).starts_with('[')) {
      rest_ = after.substr(after.find('[') + 1);
      script_.matrices[name] = read_matrix();
      if (!rest_.empty() && rest_.front() != ';' && rest_.front() != ',') refuse_computed(name);
    } else if (is_wanted(name) && (assigns || (after.starts_with('(') && holds(after, "=")))) {
      refuse_computed(name);
    } else if (rest_.starts_with('[') && holds(rest_, "=")) {
      for (const auto result : fields_of(rest_.substr(1, rest_.find(']') - 1))) {
        if (is_wanted(result)) refuse_computed(result);
      }
    } else if (assigns) {
      script_.assignments.emplace(name, reader_.line_number());
    }
    is_branching_ =
        is_branching_ || name == "if" || name == "switch" || name == "for" || name == "while";
    skip_past_statement();
  }

  bool is_wanted(std::string_view name) const { return std::ranges::count(wanted_, name) > 0; }

  [[noreturn]] void refuse_computed(std::string_view name) const {
    reader_.fail("expected ", name, " = [ numbers ], got a statement that computes ", name,
                 kSaveAdvice);
  }

  /// From after `[` to after `]`. A row ends at a semicolon, and at a line's end without `...`.
  Matrix read_matrix() {
    const Index first_line = reader_.line_number();
    Matrix matrix;
    for (std::vector<double> row;;) {
      const std::string_view to_mark = rest_.substr(0, rest_.find_first_of(";]"));
      const std::size_t end = std::min(to_mark.find("..."), to_mark.size());
      const char mark = end < rest_.size() ? rest_[end] : '\n';
      append_numbers(rest_.substr(0, end), row, reader_, kSaveAdvice);
      if (mark != '.' && !row.empty()) matrix.add_row(std::exchange(row, {}), reader_);
      if (mark == ';' || mark == ']') {
        rest_ = trimmed(rest_.substr(end + 1));
        if (mark == ']') return matrix;
      } else if (!next_line()) {
        reader_.fail_at(first_line, "the matrix is not closed by ']'; the file may be cut off");
      }
    }
  }

  TextReader& reader_;
  const std::vector<std::string>& wanted_;
  std::string_view rest_;
  bool is_branching_ = false;  ///< From here on, a statement may or may not be run.
  Script script_;
};

}  // namespace

void Matrix::add_row(std::span<const double> numbers, const TextReader& reader) {
  if (lines.empty()) width = std::ssize(numbers);
  if (std::ssize(numbers) != width) {
    reader.fail("expected ", width, " columns as in the first row, got ", numbers.size());
  }
  values.insert(values.end(), numbers.begin(), numbers.end());
  lines.push_back(reader.line_number());
}

Script read_script(TextReader& reader, const std::vector<std::string>& wanted) {
  return ScriptReader(reader, wanted).read();
}

std::map<std::string, Matrix> read_saved_matrices(TextReader& reader,
                                                  const std::vector<std::string>& wanted) {
  constexpr std::string_view kNameMark = "# name:";
  std::map<std::string, Matrix> matrices;
  std::string name = wanted.front();
  bool has_names = false;
  std::vector<double> row;
  for (std::string_view line; reader.next_line(line);) {
    if (trimmed(line).starts_with(kNameMark)) {
      name = lower_case(trimmed(trimmed(line).substr(kNameMark.size())));
      has_names = true;
    }
    const auto place = std::ranges::find(wanted, name);
    if (place == wanted.end()) continue;
    row.clear();
    append_numbers(without_matlab_comment(line), row, reader, "");
    if (row.empty()) continue;
    const Matrix& last = matrices[name];
    const bool is_new = !has_names && last.rows() > 0 && last.width != std::ssize(row);
    if (is_new && place + 1 != wanted.end()) name = place[1];
    matrices[name].add_row(row, reader);
  }
  return matrices;
}

}  // namespace ddforce::tools
