// The core's folders stand in layers, as docs/architecture.md draws them, and include only
// downwards.
#include <doctest/doctest.h>

#include <algorithm>

#include "core/base/names.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

namespace fs = std::filesystem;

/// From the bottom up. Folders of one layer do not know each other, and nor do those inside
/// `terms`.
const std::vector<std::vector<std::string>> kLayers{{"include", "math"},
                                                    {"base"},
                                                    {"geometry", "model", "simd"},
                                                    {"field", "network"},
                                                    {"parallel"},
                                                    {"cache"},
                                                    {"plugins"},
                                                    {"pairs", "periodic", "surfaces"},
                                                    {"terms"},
                                                    {"plan", "stepping"},
                                                    {"engine"}};

std::ptrdiff_t layer_of(const std::string& folder) {
  const auto layer = std::ranges::find_if(
      kLayers, [&](const auto& folders) { return std::ranges::count(folders, folder) > 0; });
  return layer == kLayers.end() ? -1 : layer - kLayers.begin();
}

/// Both are paths from the project's root.
bool may_include(const std::string& file, const std::string& header) {
  const std::vector<std::string> from = split(file, "/");
  const std::vector<std::string> to = split(header, "/");
  if (to.size() == 1) return true;  // the two public headers
  // Plugins compile in the bottom layers, which hold no state.
  if (from[0] == "plugins")
    return to[0] == "plugins" || (to[0] == "core" && layer_of(to[1]) <= layer_of("model"));
  if (to[0] != "core" || layer_of(from[1]) < 0 || layer_of(to[1]) < 0) return false;
  if (from[1] != to[1]) return layer_of(to[1]) < layer_of(from[1]);
  return from[1] != "terms" || to.size() == 3 || from[2] == to[2];
}

TEST_CASE("the rule on layers tells up from down and from sideways") {
  CHECK(may_include("core/plan/planner.cpp", "core/terms/term.hpp"));
  CHECK(may_include("core/terms/tree/octree.cpp", "core/terms/term.hpp"));
  CHECK_FALSE(may_include("core/terms/term.hpp", "core/plan/survey.hpp"));
  CHECK_FALSE(may_include("core/terms/term.hpp", "core/terms/tree/octree.hpp"));
  CHECK_FALSE(may_include("core/terms/images/distant_images.cpp", "core/terms/tree/octree.hpp"));
  CHECK_FALSE(may_include("core/pairs/panel_batch.cpp", "core/periodic/lattice_sum.hpp"));
  CHECK_FALSE(may_include("core/unlisted/file.cpp", "core/base/log.hpp"));
  CHECK_FALSE(may_include("core/engine/engine.cpp", "plugins/support/host.hpp"));
  CHECK_FALSE(may_include("plugins/support/host.hpp", "core/plugins/kernel.hpp"));
}

TEST_CASE("the core and the plugins keep to their layers") {
  const fs::path root = DDFORCE_SOURCES;
  int includes = 0;
  for (const char* top : {"core", "plugins"}) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root / top)) {
      if (!entry.is_regular_file()) continue;
      const std::string file = entry.path().lexically_relative(root);
      for (const std::string& line : split(read_file(entry.path()), "\n")) {
        if (!line.starts_with("#include \"")) continue;
        const std::string header = split(line, "\"")[1];
        // Only the folder of a term includes the files in it.
        const bool is_inside_a_term =
            header.starts_with("core/terms/") && split(header, "/").size() > 3;
        INFO(file, " includes ", header);
        CHECK(may_include(file, header));
        CHECK((!is_inside_a_term || file.starts_with("core/terms/")));
        ++includes;
      }
    }
  }
  CHECK(includes > 300);
}

}  // namespace
}  // namespace ddforce::tests
