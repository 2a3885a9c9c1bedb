// Plugins that are missing, malformed or failing.
#include "tests/support/refusals.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

void load_flawed(Context& context, const std::string& name) {
  context.call(ddf_load_plugin, text(DDFORCE_FLAWED_PLUGINS "/", name, ".so").c_str(), nullptr);
}

TEST_CASE("a plugin that cannot be loaded is refused with the reason") {
  Evaluator context(material(1e-3), circular_loop(10, 6, {0, 0, 1}));
  const std::vector<Vec3> before = context.forces();
  for (const auto& flaw : Settings{{"missing", "missing.so: cannot open shared object file"},
                                   {"no_entry", "it does not export ddf_plugin_entry"},
                                   {"too_new", "it has ABI version 3, and this ddforce takes"},
                                   {"short_table", "its method table is too short: 40 bytes"},
                                   {"no_function", "a function that it must have is NULL"}}) {
    CHECK_REFUSED(DDF_PLUGIN_FAILURE, flaw.second, load_flawed(context, flaw.first));
  }
  const ScratchFolder folder;
  write_file(folder / "text.so", "not a shared object");
  CHECK_REFUSED(DDF_PLUGIN_FAILURE, "cannot load the plugin " + folder / "text.so",
                context.call(ddf_load_plugin, (folder / "text.so").c_str(), nullptr));
  CHECK(context.forces() == before);
}

TEST_CASE("a malformed plugin on the search path is a warning until it is asked for") {
  Evaluator context(material(1e-3), circular_loop(10, 6, {0, 0, 1}));
  Warnings warnings(context);
  context.set("plugin_path", DDFORCE_FLAWED_PLUGINS ":/no/such/folder");
  context.set("method", "direct");
  CHECK(contains(warnings.lines, "too_new.so: it has ABI version 3"));
  CHECK_REFUSED(DDF_PLUGIN_FAILURE, "ABI version 3", context.set("method", "too_new"));
  CHECK(norm(context.forces()[0]) > 0);
}

TEST_CASE("a plugin's failure comes back with its name and its reason, from threads too") {
  const Network network = sample_network(60, kOpen);
  Evaluator context(material(1e-3, {{"depth", "2"}, {"threads", "3"}}), network);
  load_flawed(context, "at_run_time");
  context.set("method", "flawed");
  for (const char* step : {"create", "plan", "prepare", "task", "gather", "translate", "scatter"}) {
    context.set("fail_in", step);
    CHECK_REFUSED(DDF_IO_FAILURE, text("flawed: ", step), context.forces());
  }
  context.set("fail_in", "status");
  CHECK_REFUSED(DDF_PLUGIN_FAILURE, "flawed: ", context.forces());
  context.set("fail_in", "nonsense");
  CHECK_REFUSED(DDF_PLUGIN_FAILURE, "'flawed' made a plan with", context.forces());

  context.set("method", "taylor");
  CHECK(relative_error(context.forces(), forces_on(network, 1e-5, kDirect)) <= 1e-3);
}

}  // namespace
}  // namespace ddforce::tests
