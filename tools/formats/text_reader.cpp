#include "tools/formats/text_reader.hpp"

#include <algorithm>
#include <array>
#include <boost/filesystem/operations.hpp>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "tools/formats/foreign_formats.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBlockBytes = 1 << 16;

struct Encoding {
  std::string_view mark;
  std::size_t unit_bytes;
  bool big_endian;
};

constexpr std::array<Encoding, 5> kByteOrderMarks{{{"\xEF\xBB\xBF"sv, 1, false},
                                                   {"\xFF\xFE\0\0"sv, 4, false},
                                                   {"\0\0\xFE\xFF"sv, 4, true},
                                                   {"\xFF\xFE"sv, 2, false},
                                                   {"\xFE\xFF"sv, 2, true}}};

using Spelling = std::pair<std::string_view, std::string_view>;

/// No-break, thin and zero-width spaces, stray byte-order marks, the minus sign and curly quotes.
constexpr std::array<Spelling, 8> kTypography{{{"\xC2\xA0", " "},
                                               {"\xE2\x80\xAF", " "},
                                               {"\xE2\x80\x89", " "},
                                               {"\xE2\x80\x8B", ""},
                                               {"\xEF\xBB\xBF", ""},
                                               {"\xE2\x88\x92", "-"},
                                               {"\xE2\x80\x9C", "\""},
                                               {"\xE2\x80\x9D", "\""}}};

bool is_ascii(std::string_view line) {
  unsigned char bits = 0;
  for (const char c : line) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

void spell_plainly(std::string_view line, std::string& plain) {
  plain.clear();
  while (!line.empty()) {
    Spelling next{line.substr(0, 1), line.substr(0, 1)};
    for (const Spelling& spelling : kTypography) {
      if (line.starts_with(spelling.first)) next = spelling;
    }
    plain += next.second;
    line.remove_prefix(next.first.size());
  }
}

/// Characters beyond the basic plane can only be in comments and titles, and become '?'.
void append_utf8(std::uint32_t code, std::string& utf8) {
  const auto put = [&utf8](std::uint32_t byte) { utf8 += static_cast<char>(byte); };
  if (code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) code = '?';
  if (code < 0x80) return put(code);
  if (code < 0x800) {
    put(0xC0 | code >> 6);
  } else {
    put(0xE0 | code >> 12);
    put(0x80 | (code >> 6 & 0x3F));
  }
  put(0x80 | (code & 0x3F));
}

}  // namespace

TextReader::TextReader(const std::string& path, Progress progress)
    : name_(path == "-" ? "standard input" : path),
      stream_(std::make_unique<std::ifstream>(path == "-" ? "/dev/stdin" : path, std::ios::binary)),
      progress_(std::move(progress)) {
  if (!*stream_) fail("cannot be opened: ", std::generic_category().message(errno));
  boost::system::error_code no_size;
  const auto size = boost::filesystem::file_size(path, no_size);
  if (!no_size) file_bytes_ = static_cast<Index>(size);
}

TextReader TextReader::from_memory(std::string name, std::string_view bytes) {
  TextReader reader;
  reader.name_ = std::move(name);
  reader.stream_ = std::make_unique<std::istringstream>(std::string(bytes));
  return reader;
}

bool file_exists(const std::string& path) {
  boost::system::error_code ignored;
  return boost::filesystem::exists(path, ignored);
}

std::string TextReader::place(Index line) const {
  return line > 0 ? text(name_, ':', line) : name_;
}

void TextReader::fail_at(Index line, const std::string& cause, ddf_status status) const {
  throw Error(status, place(line), ": ", cause);
}

void TextReader::detect_encoding(std::string_view& bytes) {
  if (const auto what = foreign_binary(name_, bytes)) fail("expected text, got ", *what);
  for (const Encoding& encoding : kByteOrderMarks) {
    if (!bytes.starts_with(encoding.mark)) continue;
    bytes.remove_prefix(encoding.mark.size());
    unit_bytes_ = encoding.unit_bytes;
    big_endian_ = encoding.big_endian;
    return;
  }
  // Without a mark, UTF-16 shows in the zero half of every ASCII character.
  std::array<std::size_t, 2> zeros{};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 1024);
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  unit_bytes_ = 4 * std::max(zeros[0], zeros[1]) > sample ? 2 : 1;
  big_endian_ = zeros[0] > zeros[1];
}

void TextReader::append_wide(std::string_view bytes) {
  if (bytes.size() % unit_bytes_ != 0) {
    fail_at(0, text("the file is cut off within a UTF-", 8 * unit_bytes_, " character"));
  }
  for (std::size_t unit = 0; unit < bytes.size(); unit += unit_bytes_) {
    std::uint32_t code = 0;
    for (std::size_t i = 0; i < unit_bytes_; ++i) {
      const char byte = bytes[unit + (big_endian_ ? i : unit_bytes_ - 1 - i)];
      code = code << 8 | static_cast<unsigned char>(byte);
    }
    append_utf8(code, decoded_);
  }
}

void TextReader::unify_line_ends(std::size_t from) {
  if (!after_return_ && decoded_.find('\r', from) == std::string::npos) return;
  std::size_t kept = from;
  for (std::size_t i = from; i < decoded_.size(); ++i) {
    const char c = decoded_[i];
    if (c != '\n' || !after_return_) decoded_[kept++] = c == '\r' ? '\n' : c;
    after_return_ = c == '\r';
  }
  decoded_.resize(kept);
}

/// Drops the text already consumed and appends one more block; false if there is none.
bool TextReader::fill() {
  if (stream_->eof()) return false;
  raw_.resize(kBlockBytes);
  stream_->read(raw_.data(), kBlockBytes);
  if (stream_->bad()) fail("cannot be read: ", std::generic_category().message(errno));
  std::string_view bytes(raw_.data(), stream_->gcount());
  if (bytes.empty()) return false;
  bytes_read_ += std::ssize(bytes);
  if (progress_ && file_bytes_ > 0) {
    progress_(static_cast<double>(bytes_read_) / static_cast<double>(file_bytes_));
  }
  if (unit_bytes_ == 0) detect_encoding(bytes);

  decoded_.erase(0, std::exchange(position_, 0));
  const std::size_t from = decoded_.size();
  if (unit_bytes_ == 1) {
    decoded_ += bytes;
  } else {
    append_wide(bytes);
  }
  unify_line_ends(from);
  if (const std::size_t zero = decoded_.find('\0', from); zero != std::string::npos) {
    const Index lines = std::count(decoded_.data(), decoded_.data() + zero, '\n');
    fail_at(line_number_ + lines + 1, "expected text, got a zero byte");
  }
  return true;
}

std::string_view TextReader::preview() {
  while (decoded_.size() - position_ < kMaxLineBytes / 4 && fill()) {
  }
  return std::string_view(decoded_).substr(position_);
}

bool TextReader::next_line(std::string_view& line) {
  std::size_t end = decoded_.find('\n', position_);
  while (end == std::string::npos && decoded_.size() - position_ <= kMaxLineBytes && fill()) {
    end = decoded_.find('\n', position_);
  }
  if (position_ == decoded_.size()) return false;
  ++line_number_;
  line_start_ = position_;
  line = std::string_view(decoded_).substr(position_, end - position_);
  position_ = end == std::string::npos ? decoded_.size() : end + 1;
  if (line.size() > kMaxLineBytes) {
    fail_at(line_number_, text("the line is longer than the limit of ", kMaxLineBytes, " bytes"),
            DDF_LIMIT_EXCEEDED);
  }
  if (!is_ascii(line)) {
    spell_plainly(line, plain_line_);
    line = plain_line_;
  }
  return true;
}

bool TextReader::next_content(std::string_view& line) {
  while (next_line(line)) {
    line = without_comment(line);
    if (!line.empty()) return true;
  }
  return false;
}

void TextReader::unread_line() {
  position_ = line_start_;
  --line_number_;
}

std::string_view TextReader::next_block(Index lines_so_far) {
  line_number_ = lines_so_far;
  while (position_ == decoded_.size() && fill()) {
  }
  const std::string_view block = std::string_view(decoded_).substr(position_);
  position_ = decoded_.size();
  return block;
}

}  // namespace ddforce::tools
