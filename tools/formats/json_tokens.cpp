#include "tools/formats/json_tokens.hpp"

#include <algorithm>
#include <utility>

#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

constexpr bool is_mark(char c) {
  return c == ',' || c == '[' || c == ']' || c == '{' || c == '}' || c == ':';
}

}  // namespace

bool JsonTokens::has_text() {
  if (block_.empty()) block_ = reader_.next_block(line_ - 1);
  return !block_.empty();
}

void JsonTokens::require_text() {
  if (!has_text()) fail("expected more JSON, got the end of the file, which seems cut off");
}

char JsonTokens::take() {
  require_text();
  const char c = block_.front();
  block_.remove_prefix(1);
  if (c == '\n') ++line_;
  return c;
}

template <class Belongs>
void JsonTokens::take_while(Belongs belongs) {
  constexpr std::size_t kLongest = 1 << 20;
  for (joined_.clear(); has_text(); block_ = {}) {
    spelling_ = {block_.begin(), std::ranges::find_if_not(block_, std::ref(belongs))};
    const bool ends = spelling_.size() < block_.size();
    block_.remove_prefix(spelling_.size());
    if (ends && joined_.empty()) return;
    joined_ += spelling_;
    if (joined_.size() > kLongest) fail(text("a word is longer than the limit of ", kLongest));
    if (ends) break;
  }
  spelling_ = joined_;
}

void JsonTokens::skip_comment() {
  const char second = take();
  if (second == '/') {
    while (has_text() && block_.front() != '\n') take();
  } else if (second == '*') {
    for (char last = 0, c = take(); last != '*' || c != '/';) last = std::exchange(c, take());
  } else {
    fail("expected valid JSON, got '/'");
  }
}

char JsonTokens::next() {
  while (has_text()) {
    // Indentation is most of a file.
    constexpr std::string_view kIndent = "    ";
    while (block_.size() > kIndent.size() && block_.starts_with(kIndent))
      block_.remove_prefix(kIndent.size());
    const char c = block_.front();
    if (!is_blank(c) && !is_mark(c) && c != kString && c != '/') {
      take_while([](char d) { return !is_blank(d) && !is_mark(d) && d != kString && d != '/'; });
      require_text();
      return kWord;
    }
    spelling_ = block_.substr(0, 1);
    take();
    if (is_mark(c)) return c;
    if (c == '/') skip_comment();
    if (c != kString) continue;
    take_while([escaped = false](char d) mutable {
      return d != '\n' && (std::exchange(escaped, !escaped && d == '\\') || d != kString);
    });
    require_text();
    if (block_.front() != kString) fail("expected a quote to end the string");
    take();
    return kString;
  }
  return kEnd;
}

}  // namespace ddforce::tools
