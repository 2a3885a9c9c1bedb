// The one place where input is read and decoded. It holds a block at a time, so a file of any size
// takes little memory, and a pipe serves as well as a file.
#pragma once

#include <functional>
#include <istream>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.hpp"
#include "core/math/vec3.hpp"

namespace ddforce::tools {

/// Hears which fraction of a file has been read.
using Progress = std::function<void(double)>;

/// Takes UTF-8, UTF-16, UTF-32 or any code page that extends ASCII, with any line ending.
class TextReader {
 public:
  /// Reads a file; "-" is standard input.
  explicit TextReader(const std::string& path, Progress progress = {});
  /// Reads `bytes` as if they were a file called `name`.
  static TextReader from_memory(std::string name, std::string_view bytes);

  const std::string& name() const { return name_; }
  /// Of the line last returned, from 1.
  Index line_number() const { return line_number_; }

  /// The start of the text, without consuming it.
  std::string_view preview();

  /// The next line, valid until the next call; false at the end. Typographic spaces and minus signs
  /// become their ASCII forms.
  bool next_line(std::string_view& line);
  /// The next line that is not blank, without its `#` comment and outer spaces.
  bool next_content(std::string_view& line);
  /// Makes the line last returned the next one again.
  void unread_line();

  /// The next run of text, for formats that are not made of lines; empty at the end. The caller
  /// counts the line ends.
  std::string_view next_block(Index lines_so_far);

  /// Throws an input error that starts with the file and the current line.
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_at(line_number_, text(parts...));
  }
  [[noreturn]] void fail_at(Index line, const std::string& cause,
                            ddf_status status = DDF_INVALID_ARGUMENT) const;

  /// As "name:line", or for line 0 the name alone.
  std::string place(Index line) const;
  /// Keeps a warning that starts likewise, for whoever opened the file.
  void warn_at(Index line, const std::string& cause) {
    warnings_.push_back(place(line) + ": " + cause);
  }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  TextReader() = default;
  bool fill();
  void detect_encoding(std::string_view& bytes);
  void append_wide(std::string_view bytes);
  void unify_line_ends(std::size_t from);

  std::string name_;
  std::unique_ptr<std::istream> stream_;
  Progress progress_;
  Index file_bytes_ = 0;
  Index bytes_read_ = 0;

  std::string raw_;
  std::size_t unit_bytes_ = 0;  ///< 1, 2 or 4, once known.
  bool big_endian_ = false;
  bool after_return_ = false;

  std::string decoded_;
  std::size_t position_ = 0;
  std::size_t line_start_ = 0;
  std::string plain_line_;
  Index line_number_ = 0;
  std::vector<std::string> warnings_;
};

bool file_exists(const std::string& path);

}  // namespace ddforce::tools
