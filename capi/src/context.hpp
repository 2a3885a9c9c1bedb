// What a ddf_context is, and the wrappers that every function of the C interface goes through.
#pragma once

#include "capi/src/messages.hpp"
#include "core/base/floating_point.hpp"
#include "core/engine/engine.hpp"

struct ddf_context {
  ddforce::Engine engine;
  ddforce::capi::Messages messages;
  std::mutex lead;  // among threads that make trials at once
  std::string handed_out;
};

namespace ddforce::capi {

/// Runs work(engine) in the default floating-point environment, and turns its failure into a status
/// and a message.
template <class Work>
ddf_status call(ddf_context* context, const Work& work) noexcept {
  if (context == nullptr) return DDF_INVALID_ARGUMENT;
  const FloatingPointScope usual;
  context->engine.services().log.set_host_environment(usual.outer());
  const ddf_status status = catch_errors([&] { work(context->engine); },
                                         [&](ddf_status failure, const char* reason) {
                                           context->messages.set(reason);
                                           return failure;
                                         });
  if (status == DDF_OK) context->messages.set("");
  return status;
}

/// The same for work(engine, is_leading), which several threads may do at once. One of them leads,
/// and only that one may use the callbacks.
template <class Work>
ddf_status call_concurrently(ddf_context* context, const Work& work) noexcept {
  if (context == nullptr) return DDF_INVALID_ARGUMENT;
  const FloatingPointScope usual;
  const std::unique_lock lead(context->lead, std::try_to_lock);
  if (lead) context->engine.services().log.set_host_environment(usual.outer());
  const ddf_status status = catch_errors([&] { work(context->engine, lead.owns_lock()); },
                                         [&](ddf_status failure, const char* reason) {
                                           context->messages.set_for_thread(reason);
                                           return failure;
                                         });
  if (status == DDF_OK) context->messages.set_for_thread("");
  return status;
}

/// Like `call`, and a failure reaches the other ranks. `work` must not fail once they have agreed.
template <class Work>
ddf_status call_collectively(ddf_context* context, const Work& work) noexcept {
  const ddf_status status = call(context, work);
  if (context != nullptr && status != DDF_OK) {
    const FloatingPointScope usual;
    context->engine.services().ranks.announce(status, context->messages.get());
  }
  return status;
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw Error(DDF_INVALID_ARGUMENT, "the argument '", name, "' is NULL");
  return pointer;
}

inline void check_count(Index count, const char* name) {
  if (count < 0) {
    throw Error(DDF_INVALID_ARGUMENT, "the number of rows of '", name, "' is negative: ", count);
  }
  if (count > kMaxRows) {
    throw Error(DDF_LIMIT_EXCEEDED, "'", name, "' has ", count, " rows; the limit is ", kMaxRows);
  }
}

/// A host's array as `count` rows, or as `count` groups of rows.
template <class Row, class Element>
std::span<Row> rows(Element* data, Index count, const char* name, Index group = 1) {
  check_count(count, name);
  if (count == 0) return {};
  return {reinterpret_cast<Row*>(required(data, name)), static_cast<std::size_t>(count * group)};
}

inline const char* hand_out(ddf_context* context, std::string words) {
  context->handed_out = std::move(words);
  return context->handed_out.c_str();
}

}  // namespace ddforce::capi
