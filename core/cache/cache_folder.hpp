// The folder that keeps tables from one run to the next, one file each, up to a limit on its size.
//
// Any number of processes may use it at once. A file's access time says when it was last used, and
// those used least recently make room for a new one. A process that loses a file so builds it
// again.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/base/log.hpp"
#include "core/base/options.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

class CacheFolder {
 public:
  /// The options "cache_dir" and "cache_limit" are read at each use.
  CacheFolder(const Options& options, const Log& log) : options_(options), log_(log) {}

  /// Empty if the cache is switched off.
  std::string path() const;

  bool has(const std::string& key) const;
  /// Returns false if there is no such table, with a warning if its file is damaged.
  bool load(const std::string& key, Buffer<std::byte>& contents) const;
  /// Makes room by deleting other tables, though none of those `in_use`. Throws DDF_IO_FAILURE.
  void store(const std::string& key, std::span<const std::byte> contents,
             std::span<const std::string> in_use) const;

  /// A line for each file: path, bytes and key.
  std::string list() const;
  /// A line for each file: path, and "ok" or what is wrong.
  std::string verify(Index& damaged) const;
  Index clear() const;

 private:
  std::filesystem::path file_of(const std::string& key) const;
  double limit() const;
  void make_room(double bytes, const std::string& key, std::span<const std::string> in_use) const;

  const Options& options_;
  const Log& log_;
};

}  // namespace ddforce
