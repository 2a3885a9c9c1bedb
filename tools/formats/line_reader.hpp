// Reads a format whose lines come in a known order, and says what was expected when one does not.
#pragma once

#include <string>
#include <string_view>

#include "tools/formats/text_reader.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {

/// Each `what` is for the message, such as "the node count".
class LineReader {
 public:
  explicit LineReader(TextReader& reader) : reader_(reader) {}

  /// What is left of the present line.
  Words& words() { return words_; }

  /// Moves to the next line that is not blank; false at the end of the file.
  bool advance() {
    std::string_view line;
    const bool found = reader_.next_content(line);
    words_ = Words(found ? line : "");
    return found;
  }

  void next_line(std::string_view what) {
    if (!advance())
      reader_.fail("expected ", what, ", got the end of the file, which seems cut off");
  }

  [[noreturn]] void expected(std::string_view what) const {
    reader_.fail("expected ", what, ", got ", words_.found());
  }

  // These take from the present line.

  Index whole(std::string_view what, Index least, Index most) {
    const auto value = to_integer(words_.peek());
    if (!value || *value < least || *value > most) {
      expected(text("a whole number from ", least, " to ", most, " for ", what));
    }
    words_.take();
    return *value;
  }

  Vec3 vector(std::string_view what) {
    const auto value = words_.take_vector();
    if (!value) expected(text("three finite numbers for ", what));
    return *value;
  }

  Periodicity flags(std::string_view what) {
    return {whole(what, 0, 1) == 1, whole(what, 0, 1) == 1, whole(what, 0, 1) == 1};
  }

  /// Nine numbers by rows, which may go on over further lines. Returns the columns.
  Basis matrix(std::string_view what) {
    Basis rows;
    for (Vec3& row : rows.edges) {
      if (words_.empty()) next_line(what);
      row = vector(text("a row of ", what));
    }
    return transposed(rows);
  }

  // These take the next line, which must hold nothing else.

  Index whole_line(std::string_view what, Index least, Index most) {
    next_line(what);
    const Index value = whole(what, least, most);
    require_end(what);
    return value;
  }

  Vec3 vector_line(std::string_view what) {
    next_line(what);
    const Vec3 value = vector(what);
    require_end(what);
    return value;
  }

 private:
  void require_end(std::string_view what) const {
    if (!words_.empty()) expected(text("the end of the line after ", what));
  }

  TextReader& reader_;
  Words words_{""};
};

}  // namespace ddforce::tools
