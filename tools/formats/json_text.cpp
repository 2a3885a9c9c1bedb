#include "tools/formats/json_text.hpp"

#include <algorithm>
#include <utility>

#include "tools/formats/words.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {

bool JsonText::refill() {
  ready_.clear();
  position_ = 0;
  while (ready_.empty() && !is_exhausted_) {
    std::string_view block = reader_.next_block(line_ends_);
    is_exhausted_ = block.empty();
    while (!block.empty()) {
      take(block.front());
      block.remove_prefix(1);
      if (within_ == Within::kCode) block.remove_prefix(take_run(block));
    }
  }
  return !ready_.empty();
}

/// Most of a file is indentation and digits, which need no look at each character's meaning.
std::size_t JsonText::take_run(std::string_view rest) {
  if (token_bytes_ == 0) return std::min(rest.find_first_not_of(' '), rest.size());
  if (holds_minus_) return 0;
  const std::string_view digits(
      rest.begin(), std::ranges::find_if_not(rest, [](char c) { return is_digit(c) || c == '.'; }));
  ready_ += digits;
  token_bytes_ += std::ssize(digits);
  return digits.size();
}

void JsonText::take(char c) {
  if (++token_bytes_ > kMaxLineBytes) {
    reader_.fail_at(line_,
                    text("a word or string is longer than the limit of ", kMaxLineBytes, " bytes"),
                    DDF_LIMIT_EXCEEDED);
  }
  if (within_ == Within::kWord && (c < 'A' || c > 'z' || c == ']')) {
    ready_ += '"';
    within_ = Within::kCode;
  }
  if (within_ == Within::kCode) return take_code(c);
  if (within_ != Within::kString && within_ != Within::kEscape && within_ != Within::kWord)
    return take_in_comment(c);
  // Text is never used, and need not be UTF-8.
  ready_ += static_cast<unsigned char>(c) > '~' ? '?' : c;
  if (within_ == Within::kEscape) {
    within_ = Within::kString;
  } else if (within_ == Within::kString && (c == '"' || c == '\\')) {
    within_ = c == '"' ? Within::kCode : Within::kEscape;
  }
}

void JsonText::take_code(char c) {
  const bool closes = c == ']' || c == '}';
  const bool starts_word = c == 'N' || c == 'I' || c == 'T' || c == 'F';
  if (!is_blank(c) && c != '/' && std::exchange(holds_comma_, false) && !closes) ready_ += ',';
  if (starts_word) ready_ += '"';
  if (std::exchange(holds_minus_, c == '-')) ready_ += '-';
  if (is_blank(c) || closes || c == ',' || c == '[' || c == '{') token_bytes_ = 0;

  if (starts_word) within_ = Within::kWord;
  if (c == '"') within_ = Within::kString;
  if (c == '/') within_ = Within::kSlash;
  if (c == ',') holds_comma_ = true;
  if (c != '/' && c != ',' && c != '-') ready_ += is_blank(c) && c != '\n' ? ' ' : c;
}

void JsonText::take_in_comment(char c) {
  token_bytes_ = 0;
  if (within_ == Within::kSlash) {
    // The parser refuses a slash that starts no comment.
    ready_ += c == '/' || c == '*' ? ' ' : '/';
    within_ = c == '*' ? Within::kComment : Within::kLineComment;
  } else if (within_ == Within::kLineComment ? c == '\n'
                                             : within_ == Within::kCommentStar && c == '/') {
    within_ = Within::kCode;
  } else if (within_ != Within::kLineComment) {
    within_ = c == '*' ? Within::kCommentStar : Within::kComment;
  }
  if (c == '\n') ready_ += c;
}

}  // namespace ddforce::tools
