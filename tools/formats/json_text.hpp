// The characters of a JSON file, as nlohmann-json is to parse them, and the line that it has
// reached.
//
// That parser is strict, but Python writes NaN for a glide plane that has no normal, and people add
// comments and last commas. So on the way such words are put in quotes, and the rest is dropped.
#pragma once

#include <iterator>
#include <string>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

class JsonText {
 public:
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonText* source = nullptr;  ///< Null for the end.

    char operator*() const { return source->ready_[source->position_]; }
    Iterator& operator++() {
      source->step();
      return *this;
    }
    bool at_end() const { return source == nullptr || !source->has_more(); }
    bool operator==(const Iterator& other) const { return at_end() == other.at_end(); }
  };

  explicit JsonText(TextReader& reader) : reader_(reader) {}

  Iterator begin() { return {this}; }
  static Iterator end() { return {}; }

  /// Of the last character taken that is not a line end.
  Index line() const { return line_; }
  bool is_exhausted() const { return is_exhausted_; }
  [[noreturn]] void fail(const std::string& cause) const { reader_.fail_at(line_, cause); }

 private:
  enum class Within {
    kCode,
    kString,
    kEscape,
    kWord,
    kSlash,
    kLineComment,
    kComment,
    kCommentStar
  };

  void step() {
    if (ready_[position_++] == '\n') {
      ++line_ends_;
    } else {
      line_ = line_ends_ + 1;
    }
  }
  bool has_more() { return position_ < ready_.size() || refill(); }
  bool refill();
  std::size_t take_run(std::string_view rest);
  void take(char c);
  void take_code(char c);
  void take_in_comment(char c);

  TextReader& reader_;
  std::string ready_;
  std::size_t position_ = 0;
  Index line_ends_ = 0;
  Index line_ = 1;
  bool is_exhausted_ = false;

  Within within_ = Within::kCode;
  bool holds_comma_ = false;  ///< Until it is clear that no bracket closes after it.
  bool holds_minus_ = false;  ///< Until it is clear that no word follows it.
  Index token_bytes_ = 0;
};

}  // namespace ddforce::tools
