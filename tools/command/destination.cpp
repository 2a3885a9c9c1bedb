#include "tools/command/destination.hpp"

#include <boost/filesystem/operations.hpp>

namespace ddforce::tools {
namespace {

namespace fs = boost::filesystem;

Format choose_format(const Arguments& arguments, const std::string& output) {
  const std::string ending = lower_case(fs::path(output).extension().string());
  const auto name = arguments.word("format");
  if (name == "text") return Format::kText;
  if (name ? name == "csv" : ending == ".csv") return Format::kCsv;
  if (name ? name == "vtk" : ending == ".vtk") return Format::kVtk;
  if (name) arguments.refuse("format", "text, csv or vtk");
  if (ending == ".vtp" || ending == ".vtu" || ending == ".vti" || ending == ".vts") {
    arguments.refuse("output", "the ending .vtk, as VTK is written in its legacy format");
  }
  return Format::kText;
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
  for (const std::string& input : {network, network + ".0", arguments.word("control").value_or("-"),
                                   arguments.word("points").value_or("-")}) {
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
