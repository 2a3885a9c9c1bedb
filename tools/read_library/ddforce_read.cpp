#include "tools/read_library/ddforce_read.h"

#include <map>
#include <span>

#include "tools/formats/control_options.hpp"
#include "tools/formats/readers.hpp"
#include "tools/formats/words.hpp"

struct ddf_reading {
  ddf_status status = DDF_OK;
  std::map<std::string, std::string, std::less<>> parts;  ///< As bytes.
};

namespace ddforce::tools {
namespace {

using Request = std::map<std::string, std::string>;

class RequestReader {
 public:
  RequestReader(const Request& request, ddf_reading& result) : request_(request), result_(result) {
    for (const auto& [name, value] : request) {
      if (name.starts_with("set.")) given_[name.substr(4)] = value;
    }
    control_.options = given_;
  }

  void read() {
    if (request_.contains("control")) {
      TextReader reader(request_.at("control"));
      control_ = read_control_options(reader, given_);
      warn(control_.warnings);
    }
    std::vector<Vec3> burgers;
    if (request_.contains("network")) burgers = read_lines().burgers;
    fit_model_to_options(burgers);
    if (request_.contains("points")) {
      TextReader reader(request_.at("points"));
      put("points", read_points(reader));
      warn(reader.warnings());
    }
    for (const auto& [name, value] : control_.options)
      result_.parts["options"] += text(name, '=', value, '\0');
  }

 private:
  template <class Rows>
  void put(const char* name, const Rows& rows) {
    const auto bytes = std::as_bytes(std::span(rows));
    result_.parts[name] =
        std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  }

  void warn(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) result_.parts["warnings"] += text(warning, '\0');
  }

  ReadOptions read_options() const {
    ReadOptions options;
    options.box.periodic = control_.periodic;
    options.box.as_written = takes_segments_as_written(given_);
    options.box.faces = free_faces_in(control_.options.empty() ? given_ : control_.options);
    if (request_.contains("links")) options.links = request_.at("links");
    if (request_.contains("periodic")) {
      const std::string& axes = request_.at("periodic");
      options.box.set_axes({holds(axes, "x"), holds(axes, "y"), holds(axes, "z")});
    }
    if (request_.contains("cell")) {
      const std::vector<double> edges = numbers_in(request_, "cell");
      if (edges.size() != 9) throw Error(DDF_INVALID_ARGUMENT, "expected nine numbers as the cell");
      options.box.cell = Basis::from(edges.data());
    }
    return options;
  }

  Network read_lines() {
    Network network = read_network(request_.at("network"), read_options());
    warn(network.warnings);
    warn(warnings_of_recorded(network.recorded, given_, control_.options));
    result_.parts["format"] = network.format;
    put("positions", network.positions);
    put("links", network.links);
    put("burgers", network.burgers);
    put("tags", network.tags);
    put("constraints", network.constraints);
    if (const auto& box = network.box) {
      put("box", std::array{box->origin, box->edges[0], box->edges[1], box->edges[2]});
      put("periodic", std::vector<Index>(box->periodic.begin(), box->periodic.end()));
    }
    return network;
  }

  /// A context has one core energy, and always elastic forces. The command goes beyond that.
  void fit_model_to_options(const std::vector<Vec3>& burgers) {
    if (!control_.model.has_elastic_forces) {
      warn({request_.at("control") +
            ": elasticinteraction = 0 is no option, so the forces will have an elastic part; for "
            "ParaDiS's, freeze the network and take the parts CORE and APPLIED"});
    }
    if (!control_.model.cores) return;
    std::map<double, Index> counts;
    for (const Vec3& vector : burgers) ++counts[control_.model.cores->energy_of(vector)];
    const auto commonest =
        std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
    if (commonest != counts.end()) control_.options["core_energy"] = text(commonest->first);
    if (counts.size() == 1) return;
    warn({text(request_.at("control"),
               ": HCPEcoreA, HCPEcoreC and HCPEcoreCpA go by the Burgers vector, but a context has "
               "one core energy; going on with ",
               control_.options["core_energy"])});
  }

  const Request& request_;
  ddf_reading& result_;
  OptionTexts given_;
  ControlOptions control_;
};

}  // namespace
}  // namespace ddforce::tools

ddf_reading* ddf_reading_create(int64_t count, const char* const* request) {
  using namespace ddforce;
  auto* reading = new (std::nothrow) ddf_reading;
  if (reading == nullptr) return nullptr;
  const auto read = [&] {
    tools::Request pairs;
    for (int64_t i = 0; i < count; ++i) pairs[request[2 * i]] = request[2 * i + 1];
    tools::RequestReader(pairs, *reading).read();
  };
  reading->status = catch_errors(read, [reading](ddf_status status, const char* message) {
    reading->parts.clear();
    catch_errors([&] { reading->parts["message"] = message; },
                 [](ddf_status failure, const char* /*message*/) { return failure; });
    return status;
  });
  return reading;
}

void ddf_reading_destroy(ddf_reading* reading) { delete reading; }

ddf_status ddf_reading_status(const ddf_reading* reading) { return reading->status; }

const void* ddf_reading_part(const ddf_reading* reading, const char* name, int64_t* bytes) {
  const auto part = reading->parts.find(name);
  *bytes = part == reading->parts.end() ? 0 : std::ssize(part->second);
  return part == reading->parts.end() ? nullptr : part->second.data();
}
