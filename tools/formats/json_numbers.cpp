#include "tools/formats/json_numbers.hpp"

#include <nlohmann/json.hpp>

#include "tools/formats/json_text.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

/// Hears from nlohmann-json's parser what it finds, and keeps the numbers at the wanted paths.
class NumberCollector final : public nlohmann::json::json_sax_t {
 public:
  NumberCollector(const JsonText& source, const std::set<std::string>& paths)
      : source_(source), paths_(paths) {}

  std::map<std::string, JsonNumbers> take() { return std::move(found_); }

  bool null() override { return not_a_number("null"); }
  bool boolean(bool value) override { return number(value ? 1 : 0); }
  bool number_integer(number_integer_t value) override {
    return number(static_cast<double>(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return number(static_cast<double>(value));
  }
  bool number_float(number_float_t value, const string_t& /*spelling*/) override {
    return number(value);
  }
  bool binary(binary_t& /*value*/) override { return true; }

  /// The version is a number in quotes.
  bool string(string_t& value) override {
    const std::string word = lower_case(value);
    if (word == "true" || word == "false") return boolean(word == "true");
    const auto read = to_real(word);
    return read ? number(*read) : not_a_number(value);
  }

  bool start_object(std::size_t /*size*/) override {
    if (!open_.empty() && open_.back().numbers != nullptr) not_a_number("{");
    return open(nullptr);
  }

  bool key(string_t& name) override {
    const std::string& outer = open_.back().path;
    // Only the start of a long path is kept, as no wanted one is that long.
    path_ = text(outer, outer.empty() ? "" : ".", lower_case(trimmed(name))).substr(0, 100);
    key_line_ = source_.line();
    if (found_.contains(path_)) source_.fail(text(path_, " is repeated"));
    return true;
  }

  bool start_array(std::size_t /*size*/) override { return open(destination()); }
  bool end_object() override { return close(); }

  bool end_array() override {
    JsonNumbers* numbers = open_.back().numbers;
    const Index length = numbers == nullptr ? 0 : std::ssize(numbers->values) - open_.back().first;
    close();
    if (numbers == nullptr || open_.back().numbers == nullptr) return true;
    if (numbers->row_length == 0) numbers->row_length = length;
    if (length != numbers->row_length) {
      source_.fail(text("expected ", numbers->row_length, " values in every row of ", path_,
                        ", got ", length));
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& error) override {
    if (source_.is_exhausted() && !open_.empty()) {
      source_.fail("expected more JSON, got the end of the file, which seems cut off");
    }
    // The message is "[id] where - what; last read: 'token'; expected ...".
    std::string cause = error.what();
    cause.erase(0, holds(cause, " - ") ? cause.find(" - ") + 3 : cause.find("] ") + 2);
    const std::string last_read = text("; last read: '", token, "'");
    if (holds(cause, last_read)) cause.erase(cause.find(last_read), last_read.size());
    source_.fail("the JSON is faulty: " + cause.substr(0, 200));
  }

 private:
  /// An object or an array that has begun.
  struct Container {
    std::string path;
    JsonNumbers* numbers;  ///< Null unless it is a wanted array.
    Index first;           ///< Where its values start in those.
  };

  /// Where the value that comes now belongs; null if it is not wanted.
  JsonNumbers* destination() {
    if (open_.empty()) source_.fail("expected '{' to start the JSON");
    if (open_.back().numbers != nullptr || !paths_.contains(path_)) return open_.back().numbers;
    JsonNumbers& numbers = found_[path_];
    numbers.line = key_line_;
    return &numbers;
  }

  bool open(JsonNumbers* numbers) {
    constexpr std::size_t kDeepest = 64;
    if (open_.size() > kDeepest)
      source_.fail(text("the JSON is nested deeper than the limit of ", kDeepest));
    open_.push_back({path_, numbers, numbers == nullptr ? 0 : std::ssize(numbers->values)});
    return true;
  }

  bool close() {
    path_ = std::move(open_.back().path);
    open_.pop_back();
    return true;
  }

  bool number(double value) {
    if (JsonNumbers* numbers = destination()) {
      numbers->values.push_back(value);
      numbers->lines.push_back(source_.line());
    }
    return true;
  }

  bool not_a_number(std::string_view spelling) {
    if (destination() != nullptr)
      source_.fail(text("expected a number in ", path_, ", got ", shown(spelling)));
    return true;
  }

  const JsonText& source_;
  const std::set<std::string>& paths_;
  std::map<std::string, JsonNumbers> found_;
  std::vector<Container> open_;
  std::string path_;  ///< Of the value that comes next.
  Index key_line_ = 0;
};

}  // namespace

std::map<std::string, JsonNumbers> read_json_numbers(TextReader& reader,
                                                     const std::set<std::string>& paths) {
  JsonText source(reader);
  NumberCollector collector(source, paths);
  nlohmann::json::sax_parse(source.begin(), JsonText::end(), &collector);
  return collector.take();
}

}  // namespace ddforce::tools
