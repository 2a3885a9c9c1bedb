// What a ddf_context is, and the wrappers that every function of the C interface goes through.
#pragma once

#include "core/base/floating_point.hpp"
#include "core/base/printable.hpp"
#include "core/engine/engine.hpp"

struct ddf_context {
  ddforce::Engine engine;
  std::array<char, 1024> message{};  // fixed, so that "out of memory" can be reported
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
  auto& message = context->message;
  const ddf_status status = catch_errors([&] { work(context->engine); },
                                         [&](ddf_status failure, const char* reason) {
                                           copy_printable(reason, message);
                                           return failure;
                                         });
  if (status == DDF_OK) message[0] = 0;
  return status;
}

/// The same, and a failure reaches the other ranks. `work` must not fail once they have agreed.
template <class Work>
ddf_status call_collectively(ddf_context* context, const Work& work) noexcept {
  const ddf_status status = call(context, work);
  if (context != nullptr && status != DDF_OK) {
    const FloatingPointScope usual;
    context->engine.services().ranks.announce(status, context->message.data());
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
