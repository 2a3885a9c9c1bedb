// The subcommand generate: writes a sample network.

#include <limits>

#include "tools/command/commands.hpp"
#include "tools/formats/writers.hpp"
#include "tools/network/generate.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

Recipe recipe_from(const Arguments& arguments) {
  Recipe recipe;
  recipe.kind = arguments.operands().front();
  recipe.segments = arguments.integer("segments", 1, kMaxRows).value_or(0);
  recipe.seed = arguments.integer("seed", 0, std::numeric_limits<Index>::max()).value_or(1);
  recipe.periodic = arguments.axes("periodic").value_or(recipe.periodic);
  if (const auto cell = arguments.reals("cell", {1, 3, 9})) {
    if (cell->size() == 1) recipe.cell = cell->front() * Basis::identity();
    if (cell->size() == 3) recipe.cell = brick(Vec3::from(cell->data()));
    if (cell->size() == 9) recipe.cell = Basis::from(cell->data());
    if (cell->size() < 9 && !Box{{}, *recipe.cell}.is_axis_aligned()) {
      arguments.refuse("cell", "sides above zero");
    }
  }
  return recipe;
}

}  // namespace

void run_generate(const Invocation& call) {
  call.ranks.on_root([&] {
    const Recipe recipe = recipe_from(call.arguments);
    const std::string path = call.arguments.word("output").value_or("-");
    OutputFile::require_writable(path);
    const Network network = generate(recipe);
    OutputFile out(path);
    write_paradis_data(out, text("ddforce generate ", recipe.kind, ", seed ", recipe.seed),
                       network);
    out.commit();
    call.console.say(
        text(recipe.kind, ": ", network.segment_count(), " segments, seed ", recipe.seed));
  });
}

}  // namespace ddforce::tools
