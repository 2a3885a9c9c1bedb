#include "tools/command/destination.hpp"

#include <boost/filesystem/operations.hpp>

#include "tools/formats/readers.hpp"

namespace ddforce::tools {
namespace {

namespace fs = boost::filesystem;

Format choose_format(const Arguments& arguments, const std::string& output) {
  const std::map<std::string, Format> formats{{".text", Format::kText}, {".csv", Format::kCsv},
                                              {".vtk", Format::kVtk},   {".vtp", Format::kVtp},
                                              {".vti", Format::kVti},   {".vts", Format::kVts}};
  const auto name = arguments.word("format");
  const std::string ending = name ? "." + *name : lower_case(fs::path(output).extension().string());
  if (name && !formats.contains(ending))
    arguments.refuse("format", "text, csv or vtk, or for OVITO vtp, vti or vts");
  if (ending == ".vtu")
    arguments.refuse("output", "the ending .vtk or .vtp, as .vtu is not written");
  if ((ending == ".vti" || ending == ".vts") && !arguments.has("grid")) {
    arguments.refuse(name ? "format" : "output", "vtk or vtp, as vti and vts hold only a --grid");
  }
  return formats.contains(ending) ? formats.at(ending) : Format::kText;
}

bool is_same_file(const std::string& a, const std::string& b) {
  boost::system::error_code error;
  if (a == "-" || b == "-") return false;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return fs::weakly_canonical(fs::absolute(a), error) ==
         fs::weakly_canonical(fs::absolute(b), error);
}

void require_fresh(const Arguments& arguments, const std::string& flag) {
  const auto path = arguments.word(flag);
  if (!path) return;
  OutputFile::require_writable(*path);
  const std::string& network = arguments.operands().front();
  for (const std::string& input :
       {network, network + ".0", arguments.word("control").value_or("-"),
        arguments.word("points").value_or("-"),
        arguments.word("links").value_or(links_beside(network).value_or("-"))}) {
    if (is_same_file(*path, input)) arguments.refuse(flag, "a file that is not an input");
  }
}

}  // namespace

Destination::Destination(const Arguments& arguments)
    : output_(arguments.word("output").value_or("-")),
      report_(arguments.word("report")),
      format_(choose_format(arguments, output_)) {
  require_fresh(arguments, "output");
  require_fresh(arguments, "report");
  if (report_ && (report_ == output_ || is_same_file(*report_, output_))) {
    arguments.refuse("report", "another file than the output");
  }
}

void Destination::require_table(const Arguments& arguments) {
  const Format format = choose_format(arguments, arguments.word("output").value_or("-"));
  if (format == Format::kText || format == Format::kCsv) return;
  arguments.refuse(arguments.has("format") ? "format" : "output",
                   "text or csv, as there is nothing to draw");
}

void Destination::require_fit(const Grid& grid) const {
  if (format_ == Format::kVti && !grid.box.is_axis_aligned()) {
    throw Error(DDF_INVALID_ARGUMENT,
                "vti holds only a box along the axes; for this one write vts");
  }
}

void Destination::write(Record& record,
                        const std::function<void(OutputFile&)>& write_result) const {
  const Stopwatch clock;
  OutputFile result(output_);
  write_result(result);
  result.close();
  record.writing_seconds = clock.seconds();
  if (report_) {
    OutputFile report(*report_);
    report.write(json_report(record));
    report.commit();
  }
  result.commit();
}

}  // namespace ddforce::tools
