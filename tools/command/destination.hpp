// Where the result and the report of an evaluation go.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "tools/client/arguments.hpp"
#include "tools/command/record.hpp"
#include "tools/formats/writers.hpp"

namespace ddforce::tools {

class Destination {
 public:
  /// Throws if a file could not be written, or would replace an input.
  explicit Destination(const Arguments& arguments);

  Format format() const { return format_; }
  bool draws_segments() const { return format_ == Format::kVtk || format_ == Format::kVtp; }
  /// Throws unless the format is text or CSV.
  static void require_table(const Arguments& arguments);
  /// Throws if the format cannot hold this grid.
  void require_fit(const Grid& grid) const;

  /// Writes the result, then the report. Neither replaces an existing file unless both are
  /// complete.
  void write(Record& record, const std::function<void(OutputFile&)>& write_result) const;

 private:
  std::string output_;
  std::optional<std::string> report_;
  Format format_;
};

}  // namespace ddforce::tools
