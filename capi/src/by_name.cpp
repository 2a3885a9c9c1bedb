// Options, results and listings.
#include "capi/src/context.hpp"
#include "core/base/names.hpp"

using namespace ddforce;
using namespace ddforce::capi;

namespace {

template <class MakeValue>
ddf_status set(ddf_context* context, const char* name, const MakeValue& make_value) {
  return call(context,
              [&](Engine& engine) { engine.set_option(required(name, "name"), make_value()); });
}

const Value& look_up(Engine& engine, const char* name) {
  Services& services = engine.services();
  const auto& results = services.report.entries();
  if (const auto result = results.find(required(name, "name")); result != results.end())
    return result->second;
  services.registry.search();
  if (services.options.find(name) != nullptr) return services.options.require(name);
  std::vector<std::string> known = services.options.names();
  for (const auto& [result, value] : results) known.push_back(result);
  throw Error(DDF_UNKNOWN_NAME, "unknown option or result '", name, "'; did you mean '",
              nearest_name(name, known), "'?");
}

std::vector<double> numbers_of(Engine& engine, const char* name, int type) {
  const Value& value = look_up(engine, name);
  if (value.type == DDF_OPTION_STRING) {
    throw Error(DDF_INVALID_ARGUMENT, "'", name, "' is a string: read it with ddf_get_string");
  }
  return value.as(type, name).numbers;
}

std::string listing(Services& services, std::string_view topic) {
  std::string lines;
  if (topic == "options") {
    services.registry.search();
    for (const auto& option : services.options.all()) {
      lines += listing_row(option.name, type_name(option.type),
                           option.fallback ? option.fallback->to_text() : "", option.owner,
                           option.description);
    }
  } else if (topic == "results") {
    for (const auto& [name, value] : services.report.entries()) {
      lines += listing_row(name, type_name(value.type), value.to_text());
    }
  } else if (topic == "plugins") {
    for (const auto kind : {Plugin::Kind::kMethod, Plugin::Kind::kKernel}) {
      for (const Plugin* plugin : services.registry.all(kind)) {
        lines += listing_row(plugin->name, kind_name(kind), plugin->path, plugin->description);
      }
    }
  } else if (topic == "fields") {
    for (const Plugin* kernel : services.registry.all(Plugin::Kind::kKernel)) {
      for (const ddf_field* field : kernel->fields) {
        lines += listing_row(field->name, text(field->components), kernel->name,
                             field->description == nullptr ? "" : field->description);
      }
    }
  } else if (topic == "tables") {
    lines = services.tables.folder().list();
  } else if (topic == "simd") {
    for (const std::string& level : simd_levels()) lines.insert(0, level + "\n");
  } else {
    throw Error(DDF_UNKNOWN_NAME, "unknown topic '", topic,
                "': expected options, results, plugins, fields, tables or simd");
  }
  return lines;
}

}  // namespace

ddf_status ddf_set_int(ddf_context* context, const char* name, int64_t value) {
  return set(context, name, [&] { return Value::integer(static_cast<double>(value)); });
}

ddf_status ddf_set_real(ddf_context* context, const char* name, double value) {
  return set(context, name, [&] { return Value::real(value); });
}

ddf_status ddf_set_reals(ddf_context* context, const char* name, int64_t count,
                         const double* values) {
  return set(context, name, [&] {
    const auto list = rows<const double>(values, count, "values");
    return Value::reals({list.begin(), list.end()});
  });
}

ddf_status ddf_set_string(ddf_context* context, const char* name, const char* value) {
  return set(context, name, [&] { return Value::word(required(value, "value")); });
}

ddf_status ddf_unset(ddf_context* context, const char* name) {
  return set(context, name, [] { return std::nullopt; });
}

ddf_status ddf_get_int(ddf_context* context, const char* name, int64_t* value) {
  return call(context, [&](Engine& engine) {
    *required(value, "value") = static_cast<int64_t>(numbers_of(engine, name, DDF_OPTION_INT)[0]);
  });
}

ddf_status ddf_get_real(ddf_context* context, const char* name, double* value) {
  return call(context, [&](Engine& engine) {
    *required(value, "value") = numbers_of(engine, name, DDF_OPTION_REAL)[0];
  });
}

ddf_status ddf_get_reals(ddf_context* context, const char* name, int64_t capacity, double* values,
                         int64_t* count) {
  return call(context, [&](Engine& engine) {
    const auto room = rows<double>(values, capacity, "values");
    const std::vector<double> numbers = numbers_of(engine, name, DDF_OPTION_REALS);
    *required(count, "count") = std::ssize(numbers);
    std::copy_n(numbers.begin(), std::min(numbers.size(), room.size()), room.begin());
  });
}

ddf_status ddf_get_string(ddf_context* context, const char* name, const char** value) {
  return call(context, [&](Engine& engine) {
    *required(value, "value") = hand_out(context, look_up(engine, name).to_text());
  });
}

ddf_status ddf_list(ddf_context* context, const char* topic, const char** text) {
  return call(context, [&](Engine& engine) {
    *required(text, "text") =
        hand_out(context, listing(engine.services(), required(topic, "topic")));
  });
}
