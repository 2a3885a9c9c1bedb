// DDLab's two matrices: `rn` has a row `x y z flag` for each node, and `links` a row
// `n1 n2 bx by bz nx ny nz` for each segment, with nodes counted from 1. OpenDiS writes the same as
// `index x y z` and `n1 n2 bx by bz`, counted from 0.

#include <algorithm>

#include "tools/formats/matlab_matrices.hpp"
#include "tools/formats/readers.hpp"
#include "tools/formats/table_reader.hpp"
#include "tools/formats/words.hpp"
#include "tools/network/checks.hpp"

namespace ddforce::tools {
namespace {

constexpr double kDeletedNode = -1;  // DDLab's flag

bool is_whole(double value) { return value == std::floor(value) && std::abs(value) < 0x1p53; }

template <class Test>
bool all_rows(const Matrix& matrix, const Test& test) {
  for (Index i = 0; i < matrix.rows(); ++i) {
    if (!test(matrix.row(i), static_cast<double>(i))) return false;
  }
  return true;
}

/// The two matrices, with the readers that name their files in messages.
class NodesAndLinks {
 public:
  /// `is_indexed` is whether rn's first column counts the nodes, if a header has said so.
  NodesAndLinks(const Matrix& rn, const TextReader& rn_file, const Matrix& links,
                const TextReader& links_file, std::optional<bool> is_indexed = {})
      : rn_(rn), rn_file_(rn_file), links_(links), links_file_(links_file) {
    if (rn.rows() == 0) rn_file.fail_at(0, "expected DDLab's rn, got no rows of it");
    if (links.rows() == 0) {
      links_file.fail_at(0,
                         "expected DDLab's links, got no rows of it; if they are in a file of "
                         "their own, pass that with --links");
    }
    if (rn.width < 3 || rn.width > 5) {
      rn_file.fail_at(rn.lines[0], text("expected the 4 columns x y z flag in rn, got ", rn.width));
    }
    if (links.width != 5 && links.width != 8) {
      links_file.fail_at(
          links.lines[0],
          text("expected the 8 columns n1 n2 bx by bz nx ny nz in links, or the first 5, got ",
               links.width));
    }
    // A row of two zeros is a link that DDLab has deleted.
    counts_from_zero_ = !all_rows(
        links, [](const double* link, double) { return (link[0] == 0) == (link[1] == 0); });
    is_indexed_ = is_indexed ? *is_indexed : has_index_column();
    if (is_indexed_) counts_from_zero_ = rn.row(0)[0] == 0;
  }

  Network read(const BoxChoice& choice) const {
    Network network = begin_network(rn_file_, "DDLab rn and links", choice, std::nullopt);
    const Index lines_before = &links_file_ == &rn_file_ ? 0 : rn_.lines.back();
    if (lines_before > 0) network.provenance.files.push_back({links_file_.name(), lines_before});
    const std::vector<Index> node_of_row = add_nodes(network);
    for (Index i = 0; i < links_.rows(); ++i) {
      const double* row = links_.row(i);
      if (!counts_from_zero_ && row[0] == 0 && row[1] == 0) continue;
      const Link link{node_at(row[0], i, node_of_row), node_at(row[1], i, node_of_row)};
      if (link[0] == link[1])
        links_file_.fail_at(links_.lines[i], text("the link joins node ", row[0], " to itself"));
      network.add_segment(link, Vec3::from(row + 2), lines_before + links_.lines[i]);
    }
    if (const auto warning = folding_warning(network)) network.warnings.push_back(*warning);
    return network;
  }

 private:
  Index first_number() const { return counts_from_zero_ ? 0 : 1; }

  /// Four columns are `x y z flag` or `index x y z`.
  bool has_index_column() const {
    if (rn_.width != 4) return rn_.width == 5;
    const auto first = static_cast<double>(first_number());
    const bool counts =
        all_rows(rn_, [first](const double* row, double i) { return row[0] == first + i; });
    const bool has_flags =
        all_rows(rn_, [](const double* row, double) { return is_whole(row[3]); });
    if (!counts || !has_flags) return counts;
    // Either would do, so the links must be plainly DDLab's or plainly OpenDiS's.
    if (counts_from_zero_ != (links_.width == 5)) {
      rn_file_.fail_at(rn_.lines[0],
                       "the columns could be x y z flag or index x y z; name them in a header");
    }
    return counts_from_zero_;
  }

  /// Returns the node of each row, or -1 for a deleted one. Tags keep the file's numbers.
  std::vector<Index> add_nodes(Network& network) const {
    const Index x_column = is_indexed_ ? 1 : 0;
    std::vector<Index> node_of_row;
    for (Index i = 0; i < rn_.rows(); ++i) {
      const double* row = rn_.row(i);
      const Index number = first_number() + i;
      if (is_indexed_ && row[0] != static_cast<double>(number)) {
        rn_file_.fail_at(rn_.lines[i], text("expected the index ", number, ", got ", row[0]));
      }
      const double flag = rn_.width > x_column + 3 ? row[x_column + 3] : 0;
      if (!is_whole(flag))
        rn_file_.fail_at(rn_.lines[i], text("expected a whole number as the flag, got ", flag));
      node_of_row.push_back(flag == kDeletedNode ? -1 : network.node_count());
      if (flag == kDeletedNode) continue;
      network.add_node({0, number}, Vec3::from(row + x_column), static_cast<Index>(flag),
                       rn_.lines[i]);
    }
    return node_of_row;
  }

  Index node_at(double number, Index link, const std::vector<Index>& node_of_row) const {
    const double row = number - static_cast<double>(first_number());
    if (!is_whole(row) || row < 0 || row >= static_cast<double>(rn_.rows())) {
      links_file_.fail_at(
          links_.lines[link],
          text("expected a node from ", first_number(), " to ", first_number() + rn_.rows() - 1,
               ", got ", number,
               counts_from_zero_ ? "; they are counted from 0, as there is a node 0" : ""));
    }
    const Index node = node_of_row[static_cast<Index>(row)];
    if (node < 0)
      links_file_.fail_at(links_.lines[link], text("node ", number, " is deleted: its flag is -1"));
    return node;
  }

  const Matrix& rn_;
  const TextReader& rn_file_;
  const Matrix& links_;
  const TextReader& links_file_;
  bool counts_from_zero_ = false;
  bool is_indexed_ = false;
};

Matrix all_of_table(TableReader& table, const TextReader& reader) {
  Matrix matrix;
  for (std::vector<double> row(table.layout().size()); table.next_row(row);)
    matrix.add_row(row, reader);
  return matrix;
}

/// DDLab's scripts set the material and the load beside the network.
void warn_of_settings(const Script& script, TextReader& reader) {
  std::string left_out;
  Index line = 0;
  for (const auto& [name, option] : {std::pair{"MU", "--mu"},
                                     {"NU", "--nu"},
                                     {"a", "--core-radius"},
                                     {"Ec", "--core-energy"},
                                     {"appliedstress", "--applied-stress"}}) {
    if (!script.assignments.contains(name)) continue;
    if (line == 0) line = script.assignments.at(name);
    left_out += text(left_out.empty() ? "" : ", ", name, " (", option, ")");
  }
  if (line > 0) reader.warn_at(line, "only rn and links are read, and not " + left_out);
}

}  // namespace

Network read_ddlab_tables(TextReader& rn, TextReader& links, const BoxChoice& choice) {
  TableReader nodes(rn, {{"x", "y", "z", "flag"},
                         {"x", "y", "z", "constraint"},
                         {"index", "x", "y", "z"},
                         {"x", "y", "z"},
                         {"index", "x", "y", "z", "flag"}});
  const Matrix node_rows = all_of_table(nodes, rn);
  TableReader segments(links, {{"n1", "n2", "bx", "by", "bz", "nx", "ny", "nz"},
                               {"n1", "n2", "bx", "by", "bz"},
                               {"index", "connection1", "burgx", "burgy", "burgz"}});
  const Matrix link_rows = all_of_table(segments, links);
  std::optional<bool> is_indexed;
  if (nodes.has_named_columns()) is_indexed = nodes.layout().front() == "index";
  return NodesAndLinks(node_rows, rn, link_rows, links, is_indexed).read(choice);
}

Network read_ddlab_script(TextReader& reader, const BoxChoice& choice) {
  Script script = read_script(reader, {"rn", "links"});
  warn_of_settings(script, reader);
  return NodesAndLinks(script.matrices["rn"], reader, script.matrices["links"], reader)
      .read(choice);
}

Network read_ddlab_rows(TextReader& reader, const BoxChoice& choice) {
  auto matrices = read_saved_matrices(reader, {"rn", "links"});
  return NodesAndLinks(matrices["rn"], reader, matrices["links"], reader).read(choice);
}

}  // namespace ddforce::tools
