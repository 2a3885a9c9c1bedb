// Reads chosen arrays of numbers from a JSON document in one pass, without building its tree.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

/// The numbers below one key, with nested arrays flattened. True and false count as 1 and 0.
struct JsonNumbers {
  std::vector<double> values;
  std::vector<Index> lines;  ///< Of each value.
  Index row_length = 0;      ///< Of the inner arrays, which must agree; 0 without any.
  Index line = 0;            ///< Of the key.
};

/// Those of `paths` that hold numbers. A path is written in lower case, as "cell.origin".
std::map<std::string, JsonNumbers> read_json_numbers(TextReader& reader,
                                                     const std::set<std::string>& paths);

}  // namespace ddforce::tools
