#include "tests/plugins/interpolation/rig.hpp"

#include <dlfcn.h>

#include "core/field/field.hpp"

namespace ddforce::interpolation::testing {
namespace {

const ddf_plugin& open_plugin(const std::string& name) {
  void* library = dlopen(text(PLUGIN_FOLDER, '/', name, ".so").c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw Error(DDF_PLUGIN_FAILURE, dlerror());
  return *reinterpret_cast<decltype(&ddf_plugin_entry)>(dlsym(library, "ddf_plugin_entry"))();
}

ddf_status run_backwards(const ddf_host* host, Index count, ddf_task task, void* user) {
  ddf_status status = DDF_OK;
  for (Index item = count - 1; item >= 0 && status == DDF_OK; --item) {
    status = task(user, item, static_cast<std::int32_t>(item % host->threads));
  }
  return status;
}

void* allocate_bytes(void* sink, Index bytes) {
  auto& buffer = *static_cast<Buffer<std::byte>*>(sink);
  buffer.assign(bytes, std::byte{0});
  return buffer.data();
}

}  // namespace

Rig::Rig(const Material& material, int simd) : options_(material.options) {
  host = {};
  host.size = sizeof(host);
  host.self = this;
  host.threads = 1;
  host.simd = simd;
  host.ranks = 1;
  host.memory_limit = Index{1} << 31;
  offer_services();

  const ddf_kernel* functions = open_plugin(material.kernel).kernel;
  traits_.size = sizeof(traits_);
  traits_.field = &kStressField;
  void* self = nullptr;
  check(functions->create(&host, material.tolerance, &self, &traits_));
  kernel_owner_.reset(self, functions->destroy);
  kernel = {functions, self, &traits_};
}

void Rig::offer_services() {
  host.fail = [](const ddf_host* self, ddf_status status, const char* message) {
    if (of(self).message_.empty()) of(self).message_ = message;
    return status;
  };
  host.log = [](const ddf_host*, std::int32_t, const char*) {};
  host.progress = [](const ddf_host*, const char*, double) {};
  host.option_numbers = [](const ddf_host* self, const char* name, const double** values) {
    *values = of(self).options_[name].data();
    return Index{std::ssize(of(self).options_[name])};
  };
  host.option_text = [](const ddf_host*, const char*) -> const char* { return nullptr; };
  host.checkpoint = [](const ddf_host*) { return ddf_status{DDF_OK}; };
  host.parallel_for = run_backwards;
  host.acquire_table = [](const ddf_host* self, const char* key, ddf_table_builder build,
                          void* user, ddf_table* table) {
    Buffer<std::byte>& bytes = of(self).tables[key];
    const ddf_status status = bytes.empty() ? build(user, allocate_bytes, &bytes) : DDF_OK;
    *table = {bytes.data(), std::ssize(bytes), nullptr};
    return status;
  };
  host.release_table = [](const ddf_host*, ddf_table*) {};
}

void Rig::load(const std::string& name) {
  method_ = open_plugin(name).method;
  void* self = nullptr;
  check(method_->create(&host, &kernel, &self));
  instance_.reset(self, method_->destroy);
}

void Rig::check(ddf_status status) const {
  if (status != DDF_OK) throw Error(status, std::exchange(of(&host).message_, {}));
}

}  // namespace ddforce::interpolation::testing
