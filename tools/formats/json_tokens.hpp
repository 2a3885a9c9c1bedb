// The tokens of a JSON document, with their lines.
//
// nlohmann's parser takes over two seconds for half a million nodes, and the fast ones either want
// the whole file in memory or know no lines.
#pragma once

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

class JsonTokens {
 public:
  static constexpr char kString = '"';
  static constexpr char kWord = 'w';  ///< a number, true, false, null or a mistake
  static constexpr char kEnd = '\0';

  explicit JsonTokens(TextReader& reader) : reader_(reader) {}

  /// Moves to the next token, past blanks and comments. Returns one of the above or of {}[]:,
  char next();

  /// Of a string, without its quotes and with its escapes as written. Valid until `next`.
  std::string_view spelling() const { return spelling_; }
  Index line() const { return line_; }

  [[noreturn]] void fail(const std::string& cause) const { reader_.fail_at(line_, cause); }

 private:
  bool has_text();
  void require_text();
  char take();
  void skip_comment();
  template <class Belongs>
  void take_while(Belongs belongs);

  TextReader& reader_;
  std::string_view block_;
  std::string_view spelling_;
  std::string joined_;  // a token that spans blocks
  Index line_ = 1;
};

}  // namespace ddforce::tools
