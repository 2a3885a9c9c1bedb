#include "core/parallel/mpi/loader.hpp"

#include <dlfcn.h>
#include <link.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <vector>

#include "core/base/error.hpp"

// Unit tests link the core without the library.
#pragma weak ddf_version

namespace ddforce::mpi {
namespace {

struct Family {
  const char* name;
  const char* title;
  const char* mark;  ///< a symbol that its libraries export; cmake/Mpi.cmake looks for the same
};

constexpr std::array kFamilies{Family{"openmpi", "Open MPI", "ompi_mpi_comm_world"},
                               Family{"mpich", "MPICH", "MPIR_Dup_fn"},
                               Family{"other", "another MPI", nullptr}};

/// Beside the library, and fixed when that is loaded, as the host may change directory. This file
/// is also compiled into programs, so it finds the library by the string that ddf_version returns.
const std::string kModuleFolder = []() noexcept -> std::string {
  Dl_info info{};
  if (ddf_version == nullptr || dladdr(ddf_version(), &info) == 0) return "";
  std::error_code failure;
  const auto library = std::filesystem::canonical(info.dli_fname, failure);
  return failure ? "" : (library.parent_path() / "ddforce" / "mpi").string();
}();

std::string module_path(const std::string& family) {
  return text(kModuleFolder, "/", family, ".so");
}

/// The files of the shared objects in this process. The first is the program, and has no name.
std::vector<std::string> loaded_files() {
  std::vector<std::string> files;
  const auto add = [](dl_phdr_info* object, std::size_t /*size*/, void* list) {
    return catch_errors(
        [&] { static_cast<std::vector<std::string>*>(list)->emplace_back(object->dlpi_name); },
        [](ddf_status status, const char* /*message*/) { return status; });
  };
  if (dl_iterate_phdr(add, &files) != 0) throw std::bad_alloc();
  return files;
}

/// The symbols of an object that is already loaded and of those that it needs. For the program,
/// they are all global symbols. The MPI functions called here are alike in every family, and may be
/// called before MPI_Init.
class Scope {
 public:
  explicit Scope(const std::string& file)
      : object_(dlopen(file.empty() ? nullptr : file.c_str(), RTLD_LAZY | RTLD_NOLOAD),
                [](void* object) { return object == nullptr ? 0 : dlclose(object); }) {}

  void* find(const char* name) const { return object_ ? dlsym(object_.get(), name) : nullptr; }

  /// A profiler may wrap MPI_Initialized, but the name with a P is the library's own.
  void* mpi_entry() const {
    void* own = find("PMPI_Initialized");
    return own != nullptr ? own : find("MPI_Initialized");
  }
  bool has_started_mpi() const {
    int started = 0;
    if (void* entry = mpi_entry()) reinterpret_cast<int (*)(int*)>(entry)(&started);
    return started != 0;
  }
  std::string mpi_file() const {
    Dl_info info{};
    return dladdr(mpi_entry(), &info) == 0 ? "" : info.dli_fname;
  }
  /// The start of what the library calls itself, such as "MPICH Version: 4.0.2".
  std::string mpi_version() const {
    std::string words(1 << 16, '\0');  // MPICH may write 8,192 characters
    int length = 0;
    if (void* ask = find("MPI_Get_library_version")) {
      reinterpret_cast<int (*)(char*, int*)>(ask)(words.data(), &length);
    }
    words.resize(words.find_first_of(std::string_view(",\n\0", 3)));
    std::ranges::replace(words, '\t', ' ');
    return words.empty() ? "an MPI that gives no name" : words;
  }

 private:
  std::shared_ptr<void> object_;
};

/// The file of the MPI library that was started. Failing that, of any that is loaded; or none.
std::string find_mpi_library() {
  std::string idle;
  for (const std::string& file : loaded_files()) {
    const Scope scope(file);
    if (scope.has_started_mpi()) return scope.mpi_file();
    if (idle.empty()) idle = scope.mpi_file();
  }
  return idle;
}

/// A module looks for MPI's functions among the global symbols. Python, for one, loads MPI without
/// adding its symbols to those.
void make_global(const std::string& file, const Scope& library) {
  if (Scope("").mpi_entry() == nullptr) dlopen(file.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
  const Scope global("");
  if (global.mpi_entry() == library.mpi_entry()) return;
  throw Error(DDF_UNSUPPORTED, "the host runs ", library.mpi_version(), " (", file,
              "), but has also loaded ", global.mpi_version(), " (", global.mpi_file(),
              "), which hides it");
}

const Module& open_module(const std::string& path) {
  void* object = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (object == nullptr) throw Error(DDF_UNSUPPORTED, "cannot load the MPI module: ", dlerror());
  const auto* module = static_cast<const Module*>(dlsym(object, "ddf_mpi_module"));
  dlclose(object);
  if (module == nullptr || std::string_view(module->release) != ddf_version()) {
    throw Error(DDF_UNSUPPORTED, path, " is not an MPI module of ddforce ", ddf_version());
  }
  return *module;
}

}  // namespace

bool has_module(const std::string& family) {
  return access(module_path(family).c_str(), F_OK) == 0;
}

std::string describe_modules() {
  std::string titles;
  for (const Family& family : kFamilies) {
    if (has_module(family.name)) titles += text(titles.empty() ? "for " : " and ", family.title);
  }
  return "this ddforce was built " + (titles.empty() ? "without MPI" : titles);
}

const Module& load_module() {
  const std::string file = find_mpi_library();
  if (file.empty()) {
    if (std::ranges::none_of(kFamilies, has_module, &Family::name)) {
      throw Error(DDF_UNSUPPORTED, describe_modules());
    }
    throw Error(DDF_NOT_READY, "MPI is not running: link it as a shared library, and call ",
                "MPI_Init before giving a communicator");
  }
  const Scope library(Scope(file).mpi_entry() != nullptr ? file : "");
  const auto* family = std::ranges::find_if(
      kFamilies.begin(), kFamilies.end() - 1,
      [&](const Family& known) { return library.find(known.mark) != nullptr; });
  if (!has_module(family->name)) {
    throw Error(DDF_UNSUPPORTED, "the host runs ", library.mpi_version(), " (", file, "), but ",
                describe_modules(), ": there is no ", module_path(family->name),
                ". Build ddforce with -DMPI_C_COMPILER set to the host's mpicc");
  }
  make_global(file, library);
  return open_module(module_path(family->name));
}

}  // namespace ddforce::mpi
