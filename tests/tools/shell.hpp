// Runs the built programs as a user would: from a shell, in a folder that holds the samples.
#pragma once

#include <sys/wait.h>

#include <cstdlib>

#include "tests/tools/files.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {

inline const std::string kProgram = "'" DDFORCE_COMMAND "' ";
inline const std::string kMaterial = " --mu 5.46e10 --nu 0.324 --core-radius 2.5 --threads 1 ";

struct Run {
  int status = 0;
  std::string out;
  std::string log;

  /// The last `columns` numbers of every row of the output.
  std::vector<double> numbers(std::size_t columns) const {
    INFO(log);
    REQUIRE(status == 0);
    std::vector<double> values;
    for (const std::string_view line : split(out, '\n')) {
      if (without_comment(line).empty()) continue;
      const std::vector<std::string_view> words = split(line, ' ');
      for (std::size_t i = words.size() - columns; i < words.size(); ++i) {
        values.push_back(to_real(words.at(i)).value());
      }
    }
    REQUIRE_FALSE(values.empty());
    return values;
  }
};

inline double relative_difference(const std::vector<double>& a, const std::vector<double>& b) {
  REQUIRE(a.size() == b.size());
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    difference += square(a[i] - b[i]);
    size += square(b[i]);
  }
  return std::sqrt(difference / size);
}

class Shell : public Scratch {
 public:
  Shell() {
    for (const auto& file : boost::filesystem::directory_iterator(DDFORCE_SAMPLES)) {
      write(file.path().filename().string(), contents(file.path().string()));
    }
  }

  Run run(const std::string& line) const {
    const std::string script = "cd '" + path("") + "' && { " + line + "; } >.out 2>.log </dev/null";
    const int status = std::system(script.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".log")};
  }

  Run command(const std::string& arguments) const { return run(kProgram + arguments); }
};

}  // namespace ddforce::tools
