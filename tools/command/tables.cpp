// The subcommand tables: builds, lists, verifies and clears the table cache.

#include "tools/command/setup.hpp"
#include "tools/command/shares.hpp"
#include "tools/network/generate.hpp"
#include "tools/network/limits.hpp"

namespace ddforce::tools {
namespace {

std::string table_totals(const std::vector<Context::Row>& tables) {
  double bytes = 0;
  for (const Context::Row& table : tables) bytes += to_real(table[1]).value_or(0);
  return text(tables.size(), tables.size() == 1 ? " table, " : " tables, ", rounded(bytes / 1e6),
              " MB");
}

Network network_to_plan_for(const Arguments& arguments, const Setup& setup) {
  if (arguments.operands().size() > 1) {
    if (arguments.has("segments")) arguments.refuse("segments", "no value beside a NETWORK");
    return setup.load_network(arguments.operands()[1]);
  }
  Recipe recipe;
  recipe.segments = arguments.integer("segments", 1, kMaxRows).value_or(0);
  if (const auto cell = arguments.reals("cell", {9})) recipe.cell = Basis::from(cell->data());
  recipe.periodic = setup.periodicity(recipe.periodic);
  return generate(recipe);
}

void build_tables(const Invocation& call) {
  std::optional<Setup> setup;
  std::optional<Context> context;
  call.ranks.together([&] {
    setup.emplace(call.arguments, call.console);
    context = setup->make_context();
    setup->require_material();
  });
  Network network;
  call.ranks.on_root([&] { network = network_to_plan_for(call.arguments, *setup); });
  const Share share = deal_network(call.ranks, network);
  call.ranks.join(*context);
  call.ranks.together([&] {
    if (share.box) context->set_box(*share.box);
  });
  const Stopwatch clock;
  call.ranks.together([&] {
    context->set_network(share.positions, share.links, share.burgers);
    context->call(ddf_build_tables);
  });
  call.ranks.on_root([&] {
    call.console.say(text("ready in ", rounded(clock.seconds()), " s; the cache holds ",
                          table_totals(context->list("tables", 3))));
  });
}

void list_tables(Context& context, Console& console) {
  const std::vector<Context::Row> tables = context.list("tables", 3);
  std::string listing;
  for (const Context::Row& table : tables) {
    listing += text(table[0], '\t', table[1], '\t', table[2], '\n');
  }
  print(listing);
  console.say(table_totals(tables));
}

void verify_tables(Context& context, Console& console) {
  const char* report = nullptr;
  std::int64_t damaged = 0;
  context.call(ddf_verify_tables, &report, &damaged);
  print(report);
  const std::size_t count = Context::rows_of(report, 2).size();
  if (damaged > 0) {
    throw Error(DDF_IO_FAILURE, "damaged tables: ", damaged, " of ", count,
                "; each is rebuilt when next needed, and `ddforce tables clear` deletes all");
  }
  console.say(text("damaged tables: 0 of ", count));
}

void clear_tables(Context& context, Console& console) {
  std::int64_t removed = 0;
  context.call(ddf_clear_tables, &removed);
  console.say(text("removed ", removed, removed == 1 ? " table" : " tables"));
}

}  // namespace

void run_tables(const Invocation& call) {
  const std::vector<std::string>& operands = call.arguments.operands();
  if (operands.front() == "build") return build_tables(call);
  call.ranks.on_root([&] {
    const std::map<std::string, void (*)(Context&, Console&)> actions{
        {"list", list_tables}, {"verify", verify_tables}, {"clear", clear_tables}};
    if (!actions.contains(operands.front())) {
      throw Error(DDF_UNKNOWN_NAME, "expected build, list, verify or clear after tables, got ",
                  shown(operands.front()));
    }
    if (operands.size() > 1) {
      throw Error(DDF_INVALID_ARGUMENT, "unexpected argument ", shown(operands[1]),
                  "; name another cache with --set cache_dir=FOLDER");
    }
    Context context = Setup(call.arguments, call.console).make_context();
    actions.at(operands.front())(context, call.console);
  });
}

}  // namespace ddforce::tools
