#include "core/cache/table_file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <xxhash.h>

#include <cstdio>
#include <cstring>
#include <memory>
#include <random>

#include "core/base/error.hpp"

namespace ddforce {
namespace {

constexpr std::array kMagic{'D', 'D', 'F', 'T', 'A', 'B', 'L', 'E'};
constexpr std::uint32_t kFormatVersion = 1;
constexpr std::uint32_t kByteOrderMark = 0x01020304;
constexpr std::uint64_t kLongestKey = 1 << 20;

struct Header {
  std::array<char, 8> magic = kMagic;
  std::uint32_t version = kFormatVersion;
  std::uint32_t byte_order = kByteOrderMark;
  std::uint64_t key_bytes = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t checksum = 0;
};

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

std::string system_reason() { return std::generic_category().message(errno); }

std::uint64_t hash_of_key(const std::string& key) { return XXH3_64bits(key.data(), key.size()); }

std::uint64_t checksum_of(const std::string& key, std::span<const std::byte> contents) {
  return XXH3_64bits_withSeed(contents.data(), contents.size(), hash_of_key(key));
}

std::string hexadecimal(std::uint64_t number) {
  std::string digits(16, '0');
  for (int i = 15; i >= 0; --i, number >>= 4) digits[i] = "0123456789abcdef"[number & 15];
  return digits;
}

/// A file whose header has been checked against its length.
class TableReader {
 public:
  explicit TableReader(const std::filesystem::path& path) {
    std::error_code failure;
    const std::uintmax_t length = std::filesystem::file_size(path, failure);
    if (failure) throw Error(DDF_IO_FAILURE, "cannot be read: ", failure.message());
    file_.reset(std::fopen(path.c_str(), "rbe"));
    if (!file_) throw Error(DDF_IO_FAILURE, "cannot be opened: ", system_reason());
    // Listing or verifying a table is no use of it, and must not save it from eviction.
    fcntl(fileno(file_.get()), F_SETFL, O_NOATIME);
    read(&header_, sizeof(header_));
    if (header_.magic != kMagic) throw Error(DDF_IO_FAILURE, "not a table file");
    if (header_.byte_order != kByteOrderMark) {
      throw Error(DDF_IO_FAILURE, "written with another byte order");
    }
    if (header_.version != kFormatVersion) {
      throw Error(DDF_IO_FAILURE, "format version ", header_.version, ", expected ",
                  kFormatVersion);
    }
    if (header_.key_bytes > kLongestKey || header_.content_bytes > length ||
        sizeof(header_) + header_.key_bytes + header_.content_bytes != length) {
      throw Error(DDF_IO_FAILURE, "cut off or overlong: its ", length,
                  " bytes do not match its header");
    }
    key_.resize(header_.key_bytes);
    read(key_.data(), key_.size());
  }

  const std::string& key() const { return key_; }

  Buffer<std::byte> contents() {
    Buffer<std::byte> bytes(header_.content_bytes);
    read(bytes.data(), bytes.size());
    if (checksum_of(key_, bytes) != header_.checksum) throw Error(DDF_IO_FAILURE, "wrong checksum");
    return bytes;
  }

 private:
  void read(void* data, std::size_t bytes) {
    if (bytes > 0 && std::fread(data, bytes, 1, file_.get()) != 1) {
      throw Error(DDF_IO_FAILURE, "cut off");
    }
  }

  File file_;
  Header header_;
  std::string key_;
};

}  // namespace

std::string table_file_name(const std::string& key) {
  const std::size_t word = key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_");
  return text(key.substr(0, std::min<std::size_t>(word, 32)), "-", hexadecimal(hash_of_key(key)),
              kTableExtension);
}

std::size_t table_file_bytes(const std::string& key, std::span<const std::byte> contents) {
  return sizeof(Header) + key.size() + contents.size();
}

TableFile read_table_file(const std::filesystem::path& path) {
  TableReader reader(path);
  return {reader.key(), reader.contents()};
}

std::string read_table_key(const std::filesystem::path& path) { return TableReader(path).key(); }

void write_table_file(const std::filesystem::path& path, const std::string& key,
                      std::span<const std::byte> contents) {
  // Writing past this limit would end the host with a signal.
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && table_file_bytes(key, contents) > limit.rlim_cur) {
    throw Error(DDF_IO_FAILURE, "it exceeds the process's limit on file size");
  }
  std::random_device entropy;
  const std::filesystem::path draft =
      text(path.string(), ".", hexadecimal(std::uint64_t{entropy()} << 32 | entropy()), ".part");
  File file(std::fopen(draft.c_str(), "wbxe"));
  if (!file) throw Error(DDF_IO_FAILURE, system_reason());

  const Header header{.key_bytes = key.size(),
                      .content_bytes = contents.size(),
                      .checksum = checksum_of(key, contents)};
  const auto write = [&file](const void* data, std::size_t bytes) {
    return bytes == 0 || std::fwrite(data, bytes, 1, file.get()) == 1;
  };
  if (!write(&header, sizeof(header)) || !write(key.data(), key.size()) ||
      !write(contents.data(), contents.size()) || std::fclose(file.release()) != 0 ||
      std::rename(draft.c_str(), path.c_str()) != 0) {
    const std::string reason = system_reason();
    static_cast<void>(std::remove(draft.c_str()));
    throw Error(DDF_IO_FAILURE, reason);
  }
}

}  // namespace ddforce
