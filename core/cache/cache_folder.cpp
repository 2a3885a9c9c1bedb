#include "core/cache/cache_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdlib>
#include <ctime>
#include <set>

#include "core/base/cancellation.hpp"
#include "core/base/folder.hpp"
#include "core/base/printable.hpp"
#include "core/cache/table_file.hpp"

namespace ddforce {
namespace {

namespace fs = std::filesystem;

constexpr double kDefaultLimit = 4e9;
/// The host needs the disk for its own output, so a table never takes the last of it.
constexpr double kBytesLeftFree = 1e8;
/// No writer takes so long, so an older draft is that of a process that was killed.
constexpr double kLongestDraftSeconds = 3600;

std::string environment(const char* name) {
  const char* value = secure_getenv(name);
  return value == nullptr ? "" : value;
}

/// A table, or the draft of one that is being written or whose writer was interrupted.
struct CachedFile {
  fs::path path;
  bool is_draft;
  double bytes;
  double last_use;  ///< in seconds since 1970
};

double seconds(timespec time) {
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// In order of name. Other files in the folder are the user's own, and are never touched.
std::vector<CachedFile> cached_files(const std::string& folder) {
  std::vector<CachedFile> files;
  std::error_code failure;
  if (folder.empty() || !fs::exists(folder, failure)) return files;
  for (const fs::path& path : entries_of(folder, failure)) {
    const bool is_draft =
        path.extension() == ".part" && path.stem().stem().extension() == kTableExtension;
    struct stat status {};
    if ((path.extension() == kTableExtension || is_draft) &&
        (stat(path.c_str(), &status) == 0 || lstat(path.c_str(), &status) == 0)) {
      files.push_back({path, is_draft, static_cast<double>(status.st_size),
                       std::max(seconds(status.st_atim), seconds(status.st_mtim))});
    }
  }
  if (failure) throw Error(DDF_IO_FAILURE, "cannot read ", folder, ": ", failure.message());
  return files;
}

/// Most file systems are mounted so that reading alone seldom does this.
void mark_as_used(const fs::path& path) {
  std::array<timespec, 2> accessed_and_modified{{{}, {0, UTIME_OMIT}}};
  clock_gettime(CLOCK_REALTIME, accessed_and_modified.data());
  utimensat(AT_FDCWD, path.c_str(), accessed_and_modified.data(), 0);
}

}  // namespace

std::string CacheFolder::path() const {
  std::string chosen = options_.word("cache_dir");
  if (chosen.empty()) chosen = environment("DDFORCE_CACHE_DIR");
  if (!chosen.empty()) return chosen == "none" ? "" : chosen;
  const std::string xdg = environment("XDG_CACHE_HOME");
  if (xdg.starts_with('/')) return xdg + "/ddforce";
  const std::string home = environment("HOME");
  return home.empty() ? "" : home + "/.cache/ddforce";
}

double CacheFolder::limit() const {
  const char* const name = "DDFORCE_CACHE_LIMIT";
  double bytes = options_.of_core("cache_limit").numbers[0];
  if (bytes == 0 && !environment(name).empty())
    bytes = Value::word(environment(name)).as(DDF_OPTION_INT, name).numbers[0];
  if (bytes < 0) throw Error(DDF_INVALID_ARGUMENT, name, " must not be negative, got ", bytes);
  return bytes > 0 ? bytes : kDefaultLimit;
}

fs::path CacheFolder::file_of(const std::string& key) const {
  return fs::path(path()) / table_file_name(key);
}

bool CacheFolder::has(const std::string& key) const {
  std::error_code unreadable;
  return !path().empty() && fs::exists(file_of(key), unreadable);
}

bool CacheFolder::load(const std::string& key, Buffer<std::byte>& contents) const {
  if (!has(key)) return false;
  const fs::path file = file_of(key);
  try {
    TableFile table = read_table_file(file);
    if (table.key != key) throw Error(DDF_IO_FAILURE, "it holds another table");
    contents = std::move(table.contents);
    mark_as_used(file);
    log_.write(DDF_LOG_DEBUG, "read the table ", file.string());
    return true;
  } catch (const Error& error) {
    if (has(key))  // else another process has just made room
      log_.write(DDF_LOG_WARNING, "rebuilding the table ", file.string(), ": ", error.what());
    return false;
  }
}

void CacheFolder::store(const std::string& key, std::span<const std::byte> contents,
                        std::span<const std::string> in_use) const try {
  std::error_code failure;
  fs::create_directories(path(), failure);
  if (failure) throw Error(DDF_IO_FAILURE, failure.message());
  const auto bytes = static_cast<double>(table_file_bytes(key, contents));
  make_room(bytes, key, in_use);
  const fs::space_info disk = fs::space(path(), failure);
  // Some network file systems report no size at all.
  if (!failure && disk.capacity > 0 && static_cast<double>(disk.available) < bytes + kBytesLeftFree)
    throw Error(DDF_IO_FAILURE, "the disk is nearly full");
  write_table_file(file_of(key), key, contents);
  mark_as_used(file_of(key));
} catch (const Error& error) {
  throw Error(DDF_IO_FAILURE, "cannot store a table in ", path(), ": ", error.what());
}

void CacheFolder::make_room(double bytes, const std::string& key,
                            std::span<const std::string> in_use) const {
  std::set<fs::path> spared;
  for (const std::string& other : in_use) spared.insert(table_file_name(other));
  const auto now = static_cast<double>(std::time(nullptr));

  std::vector<CachedFile> expendable;
  double needed = bytes;
  double total = bytes;
  for (const CachedFile& file : cached_files(path())) {
    std::error_code ignored;
    const bool is_abandoned = file.is_draft && now - file.last_use > kLongestDraftSeconds;
    const bool is_replaced = file.path.filename() == table_file_name(key);
    if (is_replaced || (is_abandoned && fs::remove(file.path, ignored))) continue;
    total += file.bytes;
    if (file.is_draft || spared.contains(file.path.filename())) {
      needed += file.bytes;
    } else {
      expendable.push_back(file);
    }
  }
  const double most = limit();
  if (needed > most) {
    throw Error(DDF_IO_FAILURE, "with the other tables in use it would take ", rounded(needed),
                " bytes, but cache_limit is ", rounded(most));
  }
  std::ranges::sort(expendable, {}, &CachedFile::last_use);
  for (auto file = expendable.begin(); file != expendable.end() && total > most; ++file) {
    std::error_code failure;
    fs::remove(file->path, failure);
    if (failure) continue;
    log_.write(DDF_LOG_DEBUG, "deleted the table ", file->path.string(), " to make room");
    total -= file->bytes;
  }
  if (total > most) throw Error(DDF_IO_FAILURE, "it is full, and no table in it can be deleted");
}

std::string CacheFolder::list() const {
  std::string lines;
  for (const CachedFile& file : cached_files(path())) {
    if (file.is_draft) continue;
    std::string key;
    try {
      key = read_table_key(file.path);
    } catch (const Error& error) {
      key = text("(", error.what(), ")");
    }
    lines += listing_row(file.path.string(), text(static_cast<Index>(file.bytes)), key);
  }
  return lines;
}

std::string CacheFolder::verify(Index& damaged) const {
  std::string lines;
  damaged = 0;
  for (const CachedFile& file : cached_files(path())) {
    if (file.is_draft) continue;
    if (log_.host_cancels()) Cancellation::raise();
    std::string verdict = "ok";
    try {
      if (table_file_name(read_table_file(file.path).key) != file.path.filename()) {
        throw Error(DDF_IO_FAILURE, "its name is not that of its key");
      }
    } catch (const Error& error) {
      verdict = error.what();
      ++damaged;
    }
    lines += listing_row(file.path.string(), verdict);
  }
  return lines;
}

Index CacheFolder::clear() const {
  Index removed = 0;
  for (const CachedFile& file : cached_files(path())) {
    std::error_code failure;
    removed += static_cast<Index>(fs::remove(file.path, failure));
    if (failure)
      throw Error(DDF_IO_FAILURE, "cannot delete ", file.path.string(), ": ", failure.message());
  }
  return removed;
}

}  // namespace ddforce
