// One table in one file. docs/tables.md gives the format.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "core/base/buffer.hpp"
#include "core/math/vec3.hpp"

namespace ddforce {

constexpr const char* kTableExtension = ".ddft";

struct TableFile {
  std::string key;
  Buffer<std::byte> contents;
};

/// The file name for a key: its first word, and a hash of all of it.
std::string table_file_name(const std::string& key);

/// The length of the file for a table.
std::size_t table_file_bytes(const std::string& key, std::span<const std::byte> contents);

/// These throw DDF_IO_FAILURE with what is wrong. The second reads the header alone.
TableFile read_table_file(const std::filesystem::path& path);
std::string read_table_key(const std::filesystem::path& path);

/// Readers see the old file or the whole new one, however many processes write at once.
void write_table_file(const std::filesystem::path& path, const std::string& key,
                      std::span<const std::byte> contents);

}  // namespace ddforce
