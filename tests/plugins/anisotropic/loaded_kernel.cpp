#include "tests/plugins/anisotropic/loaded_kernel.hpp"

#include <dlfcn.h>

#include <numeric>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/error.hpp"

namespace ddforce::testing {
namespace {

const ddf_kernel* load_plugin() {
  static void* const library = dlopen(DDFORCE_ANISOTROPIC_PLUGIN, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr)
    throw Error(DDF_PLUGIN_FAILURE, "cannot load ", DDFORCE_ANISOTROPIC_PLUGIN);
  return reinterpret_cast<decltype(&ddf_plugin_entry)>(dlsym(library, "ddf_plugin_entry"))()
      ->kernel;
}

std::map<std::string, Buffer<std::byte>>& tables() {
  static std::map<std::string, Buffer<std::byte>> all;
  return all;
}

ddf_status acquire_table(const ddf_host* /*host*/, const char* key, ddf_table_builder build,
                         void* user, ddf_table* table) {
  if (!tables().contains(key)) {
    Buffer<std::byte> bytes;
    const auto allocate = [](void* sink, int64_t size) -> void* {
      static_cast<Buffer<std::byte>*>(sink)->assign(size, {});
      return static_cast<Buffer<std::byte>*>(sink)->data();
    };
    if (const ddf_status status = build(user, allocate, &bytes); status != DDF_OK) return status;
    tables()[key] = std::move(bytes);
  }
  *table = {tables()[key].data(), std::ssize(tables()[key]), nullptr};
  return DDF_OK;
}

ddf_status run_in_turn(const ddf_host* /*host*/, int64_t count, ddf_task task, void* user) {
  ddf_status status = DDF_OK;
  for (Index item = 0; item < count && status == DDF_OK; ++item) status = task(user, item, 0);
  return status;
}

}  // namespace

LoadedKernel::LoadedKernel(Options options, double tolerance, int simd, Index memory_limit)
    : options_(std::move(options)), functions_(load_plugin()) {
  host_.size = sizeof(host_);
  host_.self = this;
  host_.threads = host_.ranks = 1;
  host_.simd = std::min(simd, widest_simd());
  host_.memory_limit = memory_limit;
  host_.fail = [](const ddf_host* host, ddf_status status, const char* message) {
    std::string& failure = static_cast<LoadedKernel*>(host->self)->failure_;
    if (failure.empty()) failure = message;
    return status;
  };
  host_.log = [](const ddf_host*, int32_t, const char*) {};
  host_.option_numbers = [](const ddf_host* host, const char* name, const double** values) {
    const auto& option = static_cast<LoadedKernel*>(host->self)->options_[name];
    *values = option.data();
    return std::ssize(option);
  };
  host_.checkpoint = [](const ddf_host*) { return ddf_status{DDF_OK}; };
  host_.parallel_for = run_in_turn;
  host_.acquire_table = acquire_table;
  host_.release_table = [](const ddf_host*, ddf_table*) {};
  traits_.size = sizeof(traits_);
  check(functions_->create(&host_, tolerance, &self_, &traits_));
}

LoadedKernel::~LoadedKernel() {
  if (split_ != nullptr) functions_->destroy_split(split_);
  functions_->destroy(self_);
}

Index LoadedKernel::tables_built() { return std::ssize(tables()); }

void LoadedKernel::check(ddf_status status) const {
  if (status != DDF_OK) throw Error(status, failure_);
}

std::vector<Tensor> LoadedKernel::tensors(std::span<const Vec3> separations) const {
  std::vector<Tensor> values(separations.size());
  check(functions_->tensor(self_, std::ssize(values), &separations[0].x, values[0].data()));
  return values;
}

std::vector<Stress> LoadedKernel::stress_by(decltype(ddf_kernel::point_stress) function,
                                            std::span<const Item> items) const {
  const Index count = std::ssize(items);
  const Index stride = round_up(count, 16);
  std::vector<double> in(9 * stride);
  std::vector<double> out(6 * stride);
  for (Index i = 0; i < count; ++i) {
    for (Index axis = 0; axis < 3; ++axis) {
      in[axis * stride + i] = items[i].separation[axis];
      in[(3 + axis) * stride + i] = items[i].line[axis];
      in[(6 + axis) * stride + i] = items[i].burgers[axis];
    }
  }
  const ddf_columns columns{count, stride, in.data(), &in[3 * stride], &in[6 * stride], out.data()};
  check(function(self_, &columns));
  std::vector<Stress> stress(count);
  for (Index i = 0; i < count; ++i) {
    for (Index s = 0; s < 6; ++s) stress[i][s] = out[s * stride + i];
  }
  return stress;
}

std::vector<Stress> LoadedKernel::point_stress(std::span<const Item> items) const {
  return stress_by(functions_->point_stress, items);
}

std::vector<Stress> LoadedKernel::segment_stress(std::span<const Item> items) const {
  return stress_by(functions_->segment_stress, items);
}

std::vector<Stress> LoadedKernel::sum_points(std::span<const ddf_point> points,
                                             std::span<const Vec3> targets) const {
  Buffer<std::byte> packed(points.size() * traits_.packed_bytes);
  check(functions_->pack_points(self_, std::ssize(points), points.data(), packed.data()));
  std::vector<Index> sources(points.size());
  std::iota(sources.begin(), sources.end(), 0);
  std::vector<Stress> stress(targets.size());
  check(functions_->sum_points(self_, split_, packed.data(), std::ssize(sources), sources.data(),
                               std::ssize(targets), &targets[0].x, stress[0].voigt.data()));
  return stress;
}

Vec3 LoadedKernel::core_force(Vec3 line, Vec3 burgers) const {
  Vec3 force;
  check(functions_->core_force(self_, 1, &line.x, &burgers.x, &force.x));
  return force;
}

void LoadedKernel::split(double cutoff) {
  if (split_ != nullptr) functions_->destroy_split(std::exchange(split_, nullptr));
  check(functions_->create_split(self_, cutoff, &split_));
}

void LoadedKernel::long_range(const ddf_modes& modes) const {
  check(functions_->long_range(self_, split_, &modes));
}

}  // namespace ddforce::testing
