// Matrices of numbers as MATLAB and Octave write them: in a script, or saved as text.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

struct Matrix {
  Index width = 0;
  std::vector<double> values;  ///< By rows.
  std::vector<Index> lines;    ///< Of each row.

  Index rows() const { return std::ssize(lines); }
  const double* row(Index i) const { return &values[i * width]; }
  /// Throws if its width differs from the rows before.
  void add_row(std::span<const double> numbers, const TextReader& reader);
};

struct Script {
  std::map<std::string, Matrix> matrices;
  std::map<std::string, Index> assignments;  ///< The line where each other variable is set.
};

/// The `wanted` matrices of a script, which must be written out as `name = [ numbers ]`. The script
/// is not run, so whatever would compute or change one of them is refused.
Script read_script(TextReader& reader, const std::vector<std::string>& wanted);

/// The matrices of a file from `save`. Octave names them in comments. MATLAB's -ascii does not, so
/// a new matrix starts where the width changes, and they take the `wanted` names in turn.
std::map<std::string, Matrix> read_saved_matrices(TextReader& reader,
                                                  const std::vector<std::string>& wanted);

}  // namespace ddforce::tools
