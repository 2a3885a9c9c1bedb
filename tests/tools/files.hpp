// Files and texts for the tests of the tools.
#pragma once

#include <doctest/doctest.h>

#include <boost/filesystem/operations.hpp>
#include <fstream>
#include <sstream>
#include <string>

#include "tools/formats/readers.hpp"

/// Checks that `whole` contains `part`, and shows both if not.
#define CHECK_CONTAINS(whole, part) \
  CHECK(doctest::String(std::string(whole).c_str()) == doctest::Contains(std::string(part).c_str()))

namespace ddforce::tools {

inline std::string contents(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline std::string sample(const std::string& name) { return contents(DDFORCE_SAMPLES "/" + name); }

/// With the first `from` replaced, which must be there.
inline std::string edited(std::string words, std::string_view from, std::string_view to) {
  const std::size_t place = words.find(from);
  REQUIRE(place != std::string::npos);
  return words.replace(place, from.size(), to);
}

inline std::string edited_all(std::string words, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = words.find(from, at)) != std::string::npos; at += to.size()) {
    words.replace(at, from.size(), to);
  }
  return words;
}

/// A network from the text of a file called "input".
inline Network network_of(const std::string& bytes, const BoxChoice& choice = {}) {
  TextReader reader = TextReader::from_memory("input", bytes);
  return read_network(
      reader, [](Index /*part*/) { return TextReader::from_memory("part", ""); }, choice);
}

/// The message of the Error that `work` throws, or nothing.
template <class Work>
std::string refusal_of(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

inline std::string refusal(const std::string& bytes) {
  return refusal_of([&] { network_of(bytes); });
}

inline bool same_lines(const Network& a, const Network& b) {
  return a.positions == b.positions && a.links == b.links && a.burgers == b.burgers;
}

/// A folder that lasts as long as this object.
class Scratch {
 public:
  Scratch() { boost::filesystem::create_directory(folder_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { boost::filesystem::remove_all(folder_); }

  std::string path(const std::string& name) const { return (folder_ / name).string(); }
  std::string read(const std::string& name) const { return contents(path(name)); }
  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }
  Index file_count() const {
    return std::distance(boost::filesystem::directory_iterator(folder_), {});
  }

 private:
  boost::filesystem::path folder_ = boost::filesystem::temp_directory_path() /
                                    boost::filesystem::unique_path("ddforce-test-%%%%%%%%%%%%");
};

}  // namespace ddforce::tools
