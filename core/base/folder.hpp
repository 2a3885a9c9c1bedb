// The entries of a folder. std::filesystem's iterator ends the process if an allocation fails.
#pragma once

#include <dirent.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <vector>

namespace ddforce {

/// In order of name, "." and ".." too. If the folder cannot be read, sets `failure`.
inline std::vector<std::filesystem::path> entries_of(const std::string& folder,
                                                     std::error_code& failure) {
  const auto close = [](DIR* opened) { closedir(opened); };
  const std::unique_ptr<DIR, decltype(close)> listing(opendir(folder.c_str()), close);
  failure.assign(listing ? 0 : errno, std::generic_category());
  std::vector<std::filesystem::path> paths;
  while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
    paths.emplace_back(folder + (folder.ends_with('/') ? "" : "/") + entry->d_name);
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace ddforce
