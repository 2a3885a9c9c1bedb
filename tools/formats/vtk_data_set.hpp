// The syntax of VTK's legacy text format, for unstructured grids and polygonal data. What the cells
// and arrays mean is left to read_vtk.cpp.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

struct VtkDataSet {
  enum CellType : Index { kVertex = 1, kLine = 3, kPolyLine = 4, kHexahedron = 12 };

  struct Cell {
    Index type = 0;
    std::vector<Index> points;
    Index line = 0;
  };

  struct Array {
    Index components = 0;
    std::vector<double> values;  ///< For one cell after another.
    Index line = 0;
  };

  std::string title;
  std::vector<Vec3> points;
  std::vector<Cell> cells;
  std::map<std::string, Array> cell_arrays;  ///< By their names in lower case.
};

/// Every cell has a type and points that exist, and every array has a row for each cell.
VtkDataSet read_vtk_data_set(TextReader& reader);

}  // namespace ddforce::tools
