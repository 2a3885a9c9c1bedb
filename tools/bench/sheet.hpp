// A table on standard output, as aligned columns or as CSV.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "tools/client/process.hpp"

namespace ddforce::tools {

class Sheet {
 public:
  using Cells = std::vector<std::pair<std::string, std::string>>;

  explicit Sheet(bool csv) : csv_(csv) {}

  /// Cells are pairs of heading and value. The first row also prints the headings.
  void add(const Cells& cells) {
    if (!std::exchange(started_, true)) print_line(cells, /*headings=*/true);
    print_line(cells, /*headings=*/false);
  }

  static void remark(const std::string& words) { print("# " + words + '\n'); }

 private:
  void print_line(const Cells& cells, bool headings) const {
    constexpr std::size_t kNarrowest = 9;
    std::string line;
    for (const auto& [heading, value] : cells) {
      std::string cell = headings ? heading : value;
      if (!csv_) cell.resize(std::max({cell.size(), heading.size(), kNarrowest}), ' ');
      line += cell + (csv_ ? ',' : ' ');
    }
    print(line.substr(0, line.find_last_not_of(", ") + 1) + '\n');
  }

  bool csv_;
  bool started_ = false;
};

}  // namespace ddforce::tools
