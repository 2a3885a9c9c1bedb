// The one place where output is written. A file appears whole or not at all.
#pragma once

#include <charconv>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::tools {

/// Writes beside the path and renames on commit, so that without a commit an existing file stays as
/// it was. Standard output ("-"), devices and pipes are written directly. Any failure throws.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Throws if the path clearly cannot be written, so that no long run is wasted.
  static void require_writable(const std::string& path);

  /// Text, characters and numbers. Numbers read back exactly.
  template <class... Parts>
  void write(const Parts&... parts) {
    (put(parts), ...);
  }
  void write_vector(Vec3 v, char separator = ' ') { write(v.x, separator, v.y, separator, v.z); }

  /// Writes out all that is buffered. After it, commit has only the renaming left.
  void close();
  void commit();

 private:
  void put(std::string_view words);
  void put(char c) {
    if (used_ == buffer_.size()) flush();
    buffer_[used_++] = c;
  }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void put(Number number) {
    if (buffer_.size() - used_ < 32) flush();
    char* const start = buffer_.data();
    used_ = std::to_chars(start + used_, start + buffer_.size(), number).ptr - start;
  }
  void flush();
  void open_temporary();
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;     ///< path_ with its links resolved.
  std::string temporary_;  ///< Empty when writing directly, and after the commit.
  int descriptor_ = -1;
  bool nameless_ = false;  ///< The file gets the name temporary_ only when it is closed.
  std::vector<char> buffer_ = std::vector<char>(1 << 16);
  std::size_t used_ = 0;
};

}  // namespace ddforce::tools
