// Making and freeing contexts, and connecting them to the host.
#include "capi/src/context.hpp"

using ddforce::Engine;
using namespace ddforce::capi;

const char* ddf_version() { return DDFORCE_VERSION; }

const char* ddf_status_name(ddf_status status) {
  constexpr std::array kNames{"DDF_OK",
                              "DDF_INVALID_ARGUMENT",
                              "DDF_UNKNOWN_NAME",
                              "DDF_NOT_READY",
                              "DDF_UNSUPPORTED",
                              "DDF_LIMIT_EXCEEDED",
                              "DDF_MOVED_TOO_FAR",
                              "DDF_OUT_OF_MEMORY",
                              "DDF_PLUGIN_FAILURE",
                              "DDF_IO_FAILURE",
                              "DDF_INTERNAL_ERROR",
                              "DDF_CANCELLED"};
  return status >= 0 && status < std::ssize(kNames) ? kNames[status] : "an unknown status";
}

ddf_status ddf_create(ddf_context** context) {
  if (context == nullptr) return DDF_INVALID_ARGUMENT;
  *context = nullptr;
  const ddforce::FloatingPointScope usual;
  return ddforce::catch_errors(
      [&] { *context = new ddf_context; },
      [](ddf_status status, const char* /*nowhere to go*/) { return status; });
}

void ddf_destroy(ddf_context* context) {
  if (context == nullptr) return;
  const ddforce::FloatingPointScope usual;
  context->engine.services().log.set_host_environment(usual.outer());
  delete context;
}

const char* ddf_message(const ddf_context* context) {
  return context == nullptr ? "the context is NULL" : context->messages.get();
}

ddf_status ddf_set_log_callback(ddf_context* context, ddf_log_callback callback, void* user) {
  return call(context, [&](Engine& engine) { engine.services().log.set_callback(callback, user); });
}

ddf_status ddf_set_progress_callback(ddf_context* context, ddf_progress_callback callback,
                                     void* user) {
  return call(context,
              [&](Engine& engine) { engine.services().log.set_progress_callback(callback, user); });
}

ddf_status ddf_set_cancel_callback(ddf_context* context, ddf_cancel_callback callback, void* user) {
  return call(context,
              [&](Engine& engine) { engine.services().log.set_cancel_callback(callback, user); });
}

ddf_status ddf_set_communicator(ddf_context* context, int64_t fortran_handle) {
  return call(context, [&](Engine& engine) { engine.set_communicator(fortran_handle); });
}

ddf_status ddf_load_plugin(ddf_context* context, const char* path, const char** name) {
  return call(context, [&](Engine& engine) {
    const ddforce::Plugin& plugin = engine.load_plugin(required(path, "path"));
    if (name != nullptr) *name = plugin.name.c_str();
  });
}

ddf_status ddf_build_tables(ddf_context* context) {
  return call_collectively(context, [](Engine& engine) { engine.build_tables(); });
}

ddf_status ddf_verify_tables(ddf_context* context, const char** report, int64_t* damaged) {
  return call(context, [&](Engine& engine) {
    required(report, "report");
    required(damaged, "damaged");
    int64_t count = 0;
    *report = hand_out(context, engine.services().tables.folder().verify(count));
    *damaged = count;
  });
}

ddf_status ddf_clear_tables(ddf_context* context, int64_t* removed) {
  return call(context, [&](Engine& engine) {
    const int64_t count = engine.services().tables.folder().clear();
    if (removed != nullptr) *removed = count;
  });
}
