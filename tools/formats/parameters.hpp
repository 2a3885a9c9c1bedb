// The stream of `key = value` and `key = [ v v ... ]` that makes up a ParaDiS control file and the
// header of a data file.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/text_reader.hpp"

namespace ddforce::tools {

class Parameters {
 public:
  /// Reads to the end of the file, or through the line with `nodalData =`. Keys ignore case, and
  /// the last of a name wins. The reader must outlive this object.
  explicit Parameters(TextReader& reader);

  bool empty() const { return entries_.empty(); }
  bool reached_nodal_data() const { return reached_nodal_data_; }

  /// These give nothing if the key is absent, and throw if its value has another form.
  std::optional<std::vector<double>> reals(std::string_view key, std::size_t count) const;
  std::optional<double> real(std::string_view key) const;
  std::optional<Index> integer(std::string_view key, Index least, Index most) const;
  /// Without its quotes; empty if the key is absent.
  std::string word(std::string_view key) const;

  /// As the file spells them.
  std::vector<std::string> keys() const;
  /// The line of a key, or 0.
  Index line(std::string_view key) const;

 private:
  struct Entry {
    std::string key;
    std::vector<std::string> values;
    Index line = 0;
  };
  const Entry* find(std::string_view key) const;
  /// Throws if the key is there with another number of values.
  const Entry* find(std::string_view key, std::size_t count) const;

  const TextReader& reader_;
  std::map<std::string, Entry> entries_;
  bool reached_nodal_data_ = false;
};

}  // namespace ddforce::tools
