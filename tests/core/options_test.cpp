// A plugin keeps its option when the core gains one of the same name.
#include "core/base/options.hpp"

#include <doctest/doctest.h>

#include "core/base/error.hpp"

namespace ddforce::tests {
namespace {

TEST_CASE("a plugin keeps the name of an option that the core gained after 0.1") {
  for (const std::int32_t type : {DDF_OPTION_INT, DDF_OPTION_STRING}) {
    Options options;
    const std::array theirs{ddf_option{"fold_segments", type, 0, "7", "The plugin's own"}};
    options.declare(theirs, "old_plugin");
    options.declare(theirs, "another_plugin");
    CHECK(options.require("fold_segments").to_text() == "7");

    options.set("fold_segments", Value::word("9"));
    CHECK(options.of_core("fold_segments").to_text() == "1");
    options.set("core.fold_segments", Value::word("0"));
    CHECK(options.of_core("fold_segments").to_text() == "0");
    CHECK(options.require("fold_segments").to_text() == "9");
    CHECK_THROWS_AS(options.set("core.fold_segments", Value::word("2")), Error);
  }
}

}  // namespace
}  // namespace ddforce::tests
