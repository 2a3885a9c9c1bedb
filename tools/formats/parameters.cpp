#include "tools/formats/parameters.hpp"

#include <algorithm>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

/// Splits the stream into words, quoted strings and the marks = [ ].
class Tokens {
 public:
  explicit Tokens(TextReader& reader) : reader_(reader) {}

  /// Empty at the end of the file. Commas separate only in lists: elsewhere "1,5" stays one word,
  /// and is refused rather than read as 1.
  std::string next(bool in_list = false) {
    const auto separates = [in_list](char c) {
      return is_blank(c) || c == ';' || (in_list && c == ',');
    };
    while (rest_.empty() || separates(rest_.front()) || rest_.front() == '#') {
      if (!rest_.empty() && rest_.front() != '#') {
        rest_.remove_prefix(1);
      } else if (!reader_.next_line(rest_)) {
        return {};
      }
    }
    std::size_t length = 1;
    if (rest_.front() == '"' || rest_.front() == '\'') {
      length = rest_.find(rest_.front(), 1) + 1;
      if (length == 0) reader_.fail("the quote before ", shown(rest_.substr(1)), " is not closed");
    } else if (!is_mark(rest_.front())) {
      const auto ends = [&](char c) { return separates(c) || is_mark(c) || c == '#'; };
      length = std::find_if(rest_.begin(), rest_.end(), ends) - rest_.begin();
    }
    std::string token(rest_.substr(0, length));
    rest_.remove_prefix(length);
    return token;
  }

  /// The next token that is neither a number nor a bracket.
  std::string next_after_numbers() {
    std::string token = next(true);
    while (to_real(token) || token == "[" || token == "]") token = next(true);
    return token;
  }

  std::vector<std::string> values_of(const std::string& key) {
    const Index line = reader_.line_number();
    std::string token = next();
    if (token.empty() || token == "=" || token == "]") {
      reader_.fail_at(line, text("expected a value after ", shown(key + " =")));
    }
    if (token != "[") return {token};
    std::vector<std::string> values;
    // Inner brackets only group the values, as the rows of a matrix.
    for (Index depth = 1; depth > 0;) {
      token = next(true);
      if (token.empty() || token == "=") {
        reader_.fail_at(line, text("the list of ", shown(key), " is not closed by ']'"));
      }
      if (token == "[" || token == "]") {
        depth += token == "[" ? 1 : -1;
      } else {
        values.push_back(token);
      }
    }
    return values;
  }

  std::string_view rest_of_line() const { return without_comment(rest_); }

 private:
  static bool is_mark(char c) { return c == '=' || c == '[' || c == ']'; }

  TextReader& reader_;
  std::string_view rest_;
};

std::string_view unquoted(std::string_view value) {
  const bool in_quotes = value.front() == '"' || value.front() == '\'';
  return in_quotes ? trimmed(value.substr(1, value.size() - 2)) : value;
}

}  // namespace

Parameters::Parameters(TextReader& reader) : reader_(reader) {
  Tokens tokens(reader);
  for (std::string key = tokens.next(); !key.empty();) {
    const Index line = reader.line_number();
    if (tokens.next() != "=") {
      reader.fail_at(line, text("expected 'key = value', got ", shown(key), " without '='"));
    }
    const std::string name = lower_case(key);
    if (name == "nodaldata") {
      if (!tokens.rest_of_line().empty()) {
        reader.fail("expected a new line after 'nodalData =', got ", shown(tokens.rest_of_line()));
      }
      reached_nodal_data_ = true;
      return;
    }
    if (name == "domaindecomposition") {
      key = tokens.next_after_numbers();
    } else {
      entries_[name] = {key, tokens.values_of(key), line};
      key = tokens.next();
    }
  }
}

const Parameters::Entry* Parameters::find(std::string_view key) const {
  const auto found = entries_.find(lower_case(key));
  return found == entries_.end() ? nullptr : &found->second;
}

Index Parameters::line(std::string_view key) const {
  const Entry* entry = find(key);
  return entry != nullptr ? entry->line : 0;
}

std::vector<std::string> Parameters::keys() const {
  std::vector<std::string> spellings;
  spellings.reserve(entries_.size());
  for (const auto& [name, entry] : entries_) spellings.push_back(entry.key);
  return spellings;
}

const Parameters::Entry* Parameters::find(std::string_view key, std::size_t count) const {
  const Entry* entry = find(key);
  if (entry != nullptr && entry->values.size() != count) {
    reader_.fail_at(entry->line, text("expected ", count, count == 1 ? " value" : " values",
                                      " for ", key, ", got ", entry->values.size()));
  }
  return entry;
}

std::string Parameters::word(std::string_view key) const {
  const Entry* entry = find(key, 1);
  return entry != nullptr ? std::string(unquoted(entry->values.front())) : "";
}

std::optional<std::vector<double>> Parameters::reals(std::string_view key,
                                                     std::size_t count) const {
  const Entry* entry = find(key, count);
  if (entry == nullptr) return std::nullopt;
  std::vector<double> values;
  for (const std::string& word : entry->values) {
    const auto value = to_real(unquoted(word));
    if (!value) {
      reader_.fail_at(entry->line,
                      text("expected a finite number for ", key, ", got ", shown(word)));
    }
    values.push_back(*value);
  }
  return values;
}

std::optional<double> Parameters::real(std::string_view key) const {
  const auto values = reals(key, 1);
  return values ? std::optional(values->front()) : std::nullopt;
}

std::optional<Index> Parameters::integer(std::string_view key, Index least, Index most) const {
  if (!real(key)) return std::nullopt;
  const std::string& word = find(key)->values.front();
  const auto value = to_integer(unquoted(word));
  if (!value || *value < least || *value > most) {
    reader_.fail_at(line(key), text("expected a whole number from ", least, " to ", most, " for ",
                                    key, ", got ", shown(word)));
  }
  return value;
}

}  // namespace ddforce::tools
