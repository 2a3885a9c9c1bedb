#include "tools/formats/json_numbers.hpp"

#include <nlohmann/json.hpp>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

using Json = nlohmann::json;

/// Feeds the parser one character at a time, and knows the line of the last.
class JsonText {
 public:
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonText* source = nullptr;

    bool at_end() const { return source == nullptr || source->block_.empty(); }
    bool operator==(const Iterator& other) const { return at_end() == other.at_end(); }
    char operator*() const { return source->block_.front(); }
    Iterator& operator++() {
      source->advance();
      return *this;
    }
  };

  explicit JsonText(TextReader& reader) : reader_(reader), block_(reader.next_block(0)) {}

  Index line() const { return after_line_end_ ? line_ - 1 : line_; }

 private:
  void advance() {
    after_line_end_ = block_.front() == '\n';
    block_.remove_prefix(1);
    if (after_line_end_) {
      ++line_;
      // Indentation is most of a file, and cannot lie within a string, so the parser is spared it.
      block_.remove_prefix(std::min(block_.find_first_not_of(' '), block_.size()));
    }
    if (block_.empty()) block_ = reader_.next_block(line_ - 1);
  }

  TextReader& reader_;
  std::string_view block_;
  Index line_ = 1;
  bool after_line_end_ = false;
};

class NumberCollector final : public Json::json_sax_t {
 public:
  NumberCollector(const TextReader& reader, const JsonText& source,
                  const std::set<std::string>& paths)
      : reader_(reader), source_(source), paths_(paths) {}

  std::map<std::string, JsonNumbers> take() { return std::move(found_); }

  bool null() override { return other("null"); }
  bool boolean(bool value) override { return number(value ? 1 : 0); }
  bool number_integer(std::int64_t value) override { return number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) override { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*word*/) override { return number(value); }
  bool binary(Json::binary_t& /*bytes*/) override { return other("binary data"); }
  bool string(std::string& word) override {
    const auto value = to_real(word);
    return value ? number(*value) : other(shown(word));
  }

  bool start_object(std::size_t /*size*/) override {
    if (!row_starts_.empty()) other("an object");
    if (target_ != nullptr) found_.erase(path_);
    target_ = nullptr;
    prefix_lengths_.push_back(path_.size());
    return within_depth(prefix_lengths_.size());
  }
  bool key(std::string& name) override {
    path_.resize(prefix_lengths_.back());
    path_ += (path_.empty() ? "" : ".") + lower_case(trimmed(name));
    target_ = nullptr;
    if (paths_.contains(path_)) {
      if (found_.contains(path_)) fail(text(path_, " is repeated"));
      target_ = &found_[path_];
      target_->line = source_.line();
    }
    return true;
  }
  bool end_object() override {
    path_.resize(prefix_lengths_.back());
    prefix_lengths_.pop_back();
    target_ = nullptr;
    return true;
  }

  bool start_array(std::size_t /*size*/) override {
    if (target_ != nullptr) row_starts_.push_back(std::ssize(target_->values));
    return within_depth(++array_depth_);
  }
  bool end_array() override {
    --array_depth_;
    if (target_ == nullptr) return true;
    const Index length = std::ssize(target_->values) - row_starts_.back();
    row_starts_.pop_back();
    if (row_starts_.empty()) return true;
    if (target_->row_length == 0) target_->row_length = length;
    if (length != target_->row_length) {
      fail(text("expected ", target_->row_length, " values in every row of ", path_, ", got ",
                length));
    }
    return true;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& token,
                   const Json::exception& error) override {
    const bool cut_off = std::string_view(error.what()).find("end of input;") != std::string::npos;
    // The token holds all that was read since the last value, with line ends spelt "<U+000A>".
    const std::string_view last = trimmed(std::string_view(token).substr(token.rfind('>') + 1));
    fail(cut_off ? "expected more JSON, got the end of the file, which seems cut off"
                 : text("expected valid JSON with finite numbers, got ", shown(last)));
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { reader_.fail_at(source_.line(), cause); }

  bool within_depth(std::size_t depth) const {
    constexpr std::size_t kDeepest = 64;
    if (depth > kDeepest) fail(text("the JSON is nested deeper than the limit of ", kDeepest));
    return true;
  }
  bool number(double value) {
    if (target_ != nullptr) {
      target_->values.push_back(value);
      target_->lines.push_back(source_.line());
    }
    return true;
  }
  bool other(const std::string& what) const {
    if (target_ != nullptr) fail(text("expected a number in ", path_, ", got ", what));
    return true;
  }

  const TextReader& reader_;
  const JsonText& source_;
  const std::set<std::string>& paths_;
  std::map<std::string, JsonNumbers> found_;

  std::string path_;
  std::vector<std::size_t> prefix_lengths_;  ///< Of path_, at each open object.
  JsonNumbers* target_ = nullptr;            ///< Receives the value of path_, if that is wanted.
  std::vector<Index> row_starts_;            ///< In target_, at each open array.
  std::size_t array_depth_ = 0;
};

}  // namespace

std::map<std::string, JsonNumbers> read_json_numbers(TextReader& reader,
                                                     const std::set<std::string>& paths) {
  JsonText source(reader);
  NumberCollector collector(reader, source, paths);
  Json::sax_parse(JsonText::Iterator{&source}, JsonText::Iterator{}, &collector,
                  Json::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
  return collector.take();
}

}  // namespace ddforce::tools
