#include "core/cache/table_cache.hpp"

#include <cstdlib>

#include "core/base/folder.hpp"
#include "core/cache/table_file.hpp"

namespace ddforce {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = secure_getenv(name);
  return value == nullptr ? "" : value;
}

/// The table files of a folder, in order; with `drafts`, also what interrupted writers left.
std::vector<fs::path> table_files(const std::string& folder, bool drafts) {
  std::vector<fs::path> paths;
  std::error_code failure;
  if (folder.empty() || !fs::exists(folder, failure)) return paths;
  for (const fs::path& path : entries_of(folder, failure)) {
    const bool is_draft =
        path.extension() == ".part" && path.stem().stem().extension() == kTableExtension;
    if (path.extension() == kTableExtension || (drafts && is_draft)) paths.push_back(path);
  }
  if (failure) throw Error(DDF_IO_FAILURE, "cannot read ", folder, ": ", failure.message());
  return paths;
}

/// A key from a file, made safe for a column of a listing.
std::string printable(std::string key) {
  std::ranges::replace_if(
      key, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return key;
}

}  // namespace

std::string TableCache::folder() const {
  std::string chosen = options_.word("cache_dir");
  if (chosen.empty()) chosen = environment("DDFORCE_CACHE_DIR");
  if (!chosen.empty()) return chosen == "none" ? "" : chosen;
  const std::string xdg = environment("XDG_CACHE_HOME");
  if (xdg.starts_with('/')) return xdg + "/ddforce";
  const std::string home = environment("HOME");
  return home.empty() ? "" : home + "/.cache/ddforce";
}

TableCache::Table TableCache::acquire(const std::string& key, const Builder& build) {
  std::erase_if(resident_, [](const auto& entry) { return entry.second.expired(); });
  Table table = resident_.contains(key) ? resident_[key].lock() : nullptr;
  if ((alone_ ? static_cast<double>(!table) : ranks_.max(table ? 0 : 1)) == 0) return table;

  const auto contents = std::make_shared<Bytes>();
  if ((alone_ || ranks_.rank() == 0) && !load(key, *contents)) {
    log_.write(DDF_LOG_DEBUG, "building the table ", key);
    alone([&] { build(*contents); });  // it may ask for further tables
    store(key, *contents);
  }
  if (!alone_) {
    contents->resize(static_cast<std::size_t>(ranks_.max(static_cast<double>(contents->size()))));
    ranks_.broadcast(*contents);
  }
  resident_[key] = contents;
  return contents;
}

bool TableCache::load(const std::string& key, Bytes& contents) const {
  const fs::path path = fs::path(folder()) / table_file_name(key);
  std::error_code unreadable;
  if (folder().empty() || !fs::exists(path, unreadable)) return false;
  try {
    TableFile file = read_table_file(path);
    if (file.key != key) throw Error(DDF_IO_FAILURE, "it holds another table");
    contents = std::move(file.contents);
    log_.write(DDF_LOG_DEBUG, "read the table ", path.string());
    return true;
  } catch (const Error& error) {
    log_.write(DDF_LOG_WARNING, "rebuilding the table ", path.string(), ": ", error.what());
    return false;
  }
}

void TableCache::store(const std::string& key, const Bytes& contents) const {
  if (storing_ == Storing::kNever || (folder().empty() && storing_ != Storing::kOrFail)) return;
  if (folder().empty()) throw Error(DDF_NOT_READY, "there is no cache folder: set cache_dir");
  try {
    std::error_code failure;
    fs::create_directories(folder(), failure);
    if (failure) throw Error(DDF_IO_FAILURE, failure.message());
    write_table_file(fs::path(folder()) / table_file_name(key), key, contents);
  } catch (const Error& error) {
    const std::string message = text("cannot store a table in ", folder(), ": ", error.what());
    if (storing_ == Storing::kOrFail) throw Error(DDF_IO_FAILURE, message);
    log_.write(DDF_LOG_WARNING, message);
  }
}

Index TableCache::resident_bytes() const {
  Index bytes = 0;
  for (const auto& [key, held] : resident_) {
    if (const Table table = held.lock()) bytes += std::ssize(*table);
  }
  return bytes;
}

std::string TableCache::list() const {
  std::string lines;
  for (const fs::path& path : table_files(folder(), false)) {
    std::string key;
    try {
      key = printable(read_table_key(path));
    } catch (const Error& error) {
      key = text("(", error.what(), ")");
    }
    std::error_code failure;
    const std::uintmax_t bytes = fs::file_size(path, failure);
    lines += text(path.string(), "\t", failure ? 0 : bytes, "\t", key, "\n");
  }
  return lines;
}

std::string TableCache::verify(Index& damaged) const {
  std::string lines;
  damaged = 0;
  for (const fs::path& path : table_files(folder(), false)) {
    std::string verdict = "ok";
    try {
      if (table_file_name(read_table_file(path).key) != path.filename()) {
        throw Error(DDF_IO_FAILURE, "its name is not that of its key");
      }
    } catch (const Error& error) {
      verdict = error.what();
      ++damaged;
    }
    lines += text(path.string(), "\t", verdict, "\n");
  }
  return lines;
}

Index TableCache::clear() const {
  Index removed = 0;
  for (const fs::path& path : table_files(folder(), true)) {
    std::error_code failure;
    removed += static_cast<Index>(fs::remove(path, failure));
    if (failure)
      throw Error(DDF_IO_FAILURE, "cannot delete ", path.string(), ": ", failure.message());
  }
  return removed;
}

}  // namespace ddforce
