#include "tools/formats/json_numbers.hpp"

#include "tools/formats/json_tokens.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

/// A recursive descent. Each function starts at the first token of its value and ends at the last.
class NumberCollector {
 public:
  NumberCollector(TextReader& reader, const std::set<std::string>& paths)
      : tokens_(reader), paths_(paths) {}

  std::map<std::string, JsonNumbers> read_document() {
    if (advance() != '{') refuse("'{' to start the JSON");
    read_value({"", nullptr, 0});
    if (advance() != JsonTokens::kEnd) refuse("the end of the file");
    return std::move(found_);
  }

 private:
  struct Place {
    std::string_view path;
    JsonNumbers* numbers;  ///< null if they are not wanted
    int depth;

    Place inner() const { return {path, numbers, depth + 1}; }
  };

  char advance() { return token_ = tokens_.next(); }

  [[noreturn]] void refuse(const std::string& expected) const {
    tokens_.fail(text("expected ", expected, ", got ",
                      token_ == JsonTokens::kEnd ? "the end of the file, which seems cut off"
                                                 : shown(tokens_.spelling())));
  }

  /// Calls read_item() at the start of each item before `closer`.
  template <class ReadItem>
  void read_list(char closer, const ReadItem& read_item) {
    for (advance(); token_ != closer;) {
      read_item();
      if (advance() == closer) return;
      if (token_ != ',') refuse(text("',' or '", std::string(1, closer), "' in the JSON"));
      advance();
    }
  }

  void read_value(const Place& place) {
    constexpr int kDeepest = 64;
    if (place.depth > kDeepest)
      tokens_.fail(text("the JSON is nested deeper than the limit of ", kDeepest));
    if (token_ == '[') return read_array(place);
    if (token_ == '{' && place.numbers == nullptr)
      return read_list('}', [&] { read_member(place); });
    if (place.numbers != nullptr) return read_number(place);
    if (token_ != JsonTokens::kWord && token_ != JsonTokens::kString) refuse("a value in the JSON");
  }

  void read_number(const Place& place) {
    std::optional<double> value;
    if (token_ != JsonTokens::kEnd) {
      value = to_real(tokens_.spelling());
      const std::string word = value ? "" : lower_case(tokens_.spelling());
      if (word == "true" || word == "false") value = word == "true" ? 1 : 0;
    }
    if (!value) refuse(text("a number in ", place.path));
    place.numbers->values.push_back(*value);
    place.numbers->lines.push_back(tokens_.line());
  }

  void read_array(const Place& place) {
    read_list(']', [&] {
      if (place.numbers == nullptr || token_ != '[') return read_value(place.inner());
      JsonNumbers& numbers = *place.numbers;
      const Index before = std::ssize(numbers.values);
      read_value(place.inner());
      const Index length = std::ssize(numbers.values) - before;
      if (numbers.row_length == 0) numbers.row_length = length;
      if (length == numbers.row_length) return;
      tokens_.fail(text("expected ", numbers.row_length, " values in every row of ", place.path,
                        ", got ", length));
    });
  }

  void read_member(const Place& object) {
    if (token_ != JsonTokens::kString) refuse("a key in double quotes");
    const std::string path =
        text(object.path, object.path.empty() ? "" : ".", lower_case(trimmed(tokens_.spelling())));
    const Index line = tokens_.line();
    if (found_.contains(path)) tokens_.fail(text(path, " is repeated"));
    if (advance() != ':') refuse("':' after the key");
    JsonNumbers* numbers = advance() != '{' && paths_.contains(path) ? &found_[path] : nullptr;
    if (numbers != nullptr) numbers->line = line;
    read_value({path, numbers, object.depth + 1});
  }

  JsonTokens tokens_;
  const std::set<std::string>& paths_;
  std::map<std::string, JsonNumbers> found_;
  char token_ = JsonTokens::kEnd;
};

}  // namespace

std::map<std::string, JsonNumbers> read_json_numbers(TextReader& reader,
                                                     const std::set<std::string>& paths) {
  return NumberCollector(reader, paths).read_document();
}

}  // namespace ddforce::tools
