// The table cache: whatever happens to its folder and its files costs only time.
#include <spawn.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/refusals.hpp"
#include "tests/support/scratch_folder.hpp"

namespace ddforce::tests {
namespace {

struct CachedRun {
  std::vector<Vec3> forces;
  std::string warnings;
};

Evaluator with_cache(const std::string& folder) {
  return {material(1e-2, {{"method", "lagrange"}, {"depth", "2"}, {"cache_dir", folder}}),
          sample_network(30, {true, false, false})};
}

CachedRun run_with_cache(const std::string& folder) {
  Evaluator context = with_cache(folder);
  Warnings warnings(context);
  return {context.forces(), warnings.lines};
}

/// Checks that the forces are those without a cache, and returns the warnings.
std::string warnings_with_cache(const std::string& folder) {
  static const std::vector<Vec3> expected = run_with_cache("none").forces;
  const CachedRun run = run_with_cache(folder);
  CHECK(run.forces == expected);
  return run.warnings;
}

Index damaged_tables(const std::string& folder) {
  const char* report = nullptr;
  Index damaged = -1;
  with_cache(folder).call(ddf_verify_tables, &report, &damaged);
  return damaged;
}

TEST_CASE("tables are built, listed, reused and cleared") {
  const ScratchFolder folder;
  Evaluator context = with_cache(folder.path());
  context.call(ddf_build_tables);
  const std::vector<Context::Row> tables = context.list("tables", 3);
  REQUIRE_FALSE(tables.empty());
  CHECK(tables.size() == folder.files().size());
  CHECK(tables[0][1] == text(std::filesystem::file_size(tables[0][0])));
  CHECK(damaged_tables(folder.path()) == 0);

  const auto written = std::filesystem::last_write_time(tables[0][0]);
  CHECK(warnings_with_cache(folder.path()).empty());
  CHECK(std::filesystem::last_write_time(tables[0][0]) == written);

  write_file(folder / "notes.txt", "the user's own");
  Index removed = 0;
  context.call(ddf_clear_tables, &removed);
  CHECK(removed == std::ssize(tables));
  CHECK(folder.files() == std::vector<std::filesystem::path>{folder / "notes.txt"});
}

TEST_CASE("the quadrature is measured once for each material and tolerance") {
  const ScratchFolder folder;
  const auto forces = [](const std::string& cache, double tol, const std::string& nu) {
    return Evaluator(material(tol, {{"method", "direct"}, {"cache_dir", cache}, {"nu", nu}}),
                     sample_network(30, {}))
        .forces();
  };
  std::size_t files = 0;
  for (const auto& [tol, nu] : {std::pair{1e-2, "0.3"}, {1e-5, "0.3"}, {1e-5, "0.1"}}) {
    const std::vector<Vec3> expected = forces("none", tol, nu);
    CHECK(forces(folder.path(), tol, nu) == expected);
    CHECK(folder.files().size() > files);
    files = folder.files().size();
    CHECK(forces(folder.path(), tol, nu) == expected);
    CHECK(folder.files().size() == files);
  }
}

TEST_CASE("a damaged or foreign file is reported, and rebuilt with a warning") {
  const ScratchFolder folder;
  const ScratchFolder elsewhere;
  CHECK(warnings_with_cache(folder.path()).empty());
  Evaluator other = with_cache(elsewhere.path());
  other.set("nu", "0.1");
  other.forces();

  const std::filesystem::path file = folder.files().at(0);
  const std::string good = read_file(file);
  const auto flipped = [&good](std::size_t place) {
    std::string bytes = good;
    bytes[place] ^= 2;
    return bytes;
  };
  for (const auto& [bytes, reason] : std::vector<std::pair<std::string, const char*>>{
           {"", "cut off"},
           {good.substr(0, good.size() / 2), "cut off"},
           {good + "x", "overlong"},
           {flipped(good.size() - 1), "wrong checksum"},
           {flipped(41), "wrong checksum"},
           {flipped(8), "format version 3, expected 1"},
           {flipped(12), "another byte order"},
           {flipped(30), "do not match its header"},
           {std::string(100, 'x'), "not a table file"},
           {read_file(elsewhere.files().at(0)), "it holds another table"}}) {
    const std::string warning = reason;
    INFO(warning);
    write_file(file, bytes);
    CHECK(damaged_tables(folder.path()) == 1);
    CHECK(contains(warnings_with_cache(folder.path()), warning));
    CHECK((read_file(file) == good));
  }
}

TEST_CASE("a folder that cannot be written to") {
  const ScratchFolder folder;
  write_file(folder / "file", "");
  std::vector<std::string> unwritable{folder / "file/cache"};
  if (geteuid() != 0) {  // root writes in spite of permissions
    std::filesystem::create_directory(unwritable.emplace_back(folder / "read-only"));
    std::filesystem::permissions(unwritable.back(), std::filesystem::perms(0500));
  }
  for (const std::string& path : unwritable) {
    CHECK(contains(warnings_with_cache(path), "cannot store a table in " + path));
    CHECK_REFUSED(DDF_IO_FAILURE, "cannot store a table", with_cache(path).call(ddf_build_tables));
  }
  CHECK_REFUSED(DDF_NOT_READY, "set cache_dir", with_cache("none").call(ddf_build_tables));
}

TEST_CASE("no room for a file leaves no part of one") {
  const ScratchFolder folder;
  rlimit before{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &before) == 0);
  const rlimit tight{64, before.rlim_max};
  REQUIRE(setrlimit(RLIMIT_FSIZE, &tight) == 0);
  CachedRun run;
  const Outcome outcome = attempt([&] { run = run_with_cache(folder.path()); });
  REQUIRE(setrlimit(RLIMIT_FSIZE, &before) == 0);
  CHECK(outcome.status == DDF_OK);
  CHECK(run.forces == run_with_cache("none").forces);
  CHECK(contains(run.warnings, "cannot store a table"));
  CHECK(folder.files().empty());
}

/// Evaluates with a cache that needs one table for each Poisson's ratio. Returns the log.
std::string use_table(const ScratchFolder& folder, const char* nu, const Settings& changes = {}) {
  const Settings own{{"method", "direct"}, {"cache_dir", folder.path()}, {"nu", nu}};
  Evaluator context(material(1e-2, with(own, changes)), circular_loop(20, 4, {1, 0, 1}));
  const Warnings warnings(context);
  context.forces();
  return warnings.lines;
}

std::string keys_in(const ScratchFolder& folder) {
  std::string keys;
  for (const Context::Row& row : with_cache(folder.path()).list("tables", 3)) keys += row[2];
  return keys;
}

TEST_CASE("a full cache deletes the table that was used least recently, and nothing else") {
  const ScratchFolder folder;
  use_table(folder, "0.1");
  const auto bytes = std::filesystem::file_size(folder.files().at(0));
  const Settings room_for_three{{"cache_limit", text(3 * bytes)}};
  write_file(folder / "notes.txt", std::string(10 * bytes, 'x'));
  write_file(folder / "old.ddft.0.part", "a killed writer's");
  const std::array<timeval, 2> long_ago{};
  REQUIRE(utimes((folder / "old.ddft.0.part").c_str(), long_ago.data()) == 0);

  for (const char* nu : {"0.2", "0.3", "0.1"}) CHECK(use_table(folder, nu, room_for_three).empty());
  CHECK(damaged_tables(folder.path()) == 0);  // looking at tables is no use of them
  CHECK(use_table(folder, "0.4", room_for_three).empty());
  for (const char* kept : {"nu=0.1", "nu=0.3", "nu=0.4"}) CHECK(contains(keys_in(folder), kept));
  CHECK(folder.files().size() == 4);
  CHECK(std::filesystem::exists(folder / "notes.txt"));
}

TEST_CASE("a table that cannot fit under the limit is not stored, and evicts nothing") {
  const ScratchFolder folder;
  use_table(folder, "0.1");
  const std::string before = keys_in(folder);
  CHECK(contains(use_table(folder, "0.2", {{"cache_limit", "50"}}), "but cache_limit is 50"));
  REQUIRE(setenv("DDFORCE_CACHE_LIMIT", "6e1", 1) == 0);
  CHECK(contains(use_table(folder, "0.2"), "but cache_limit is 60"));
  CHECK_REFUSED(DDF_IO_FAILURE, "cache_limit", with_cache(folder.path()).call(ddf_build_tables));
  REQUIRE(unsetenv("DDFORCE_CACHE_LIMIT") == 0);
  CHECK(keys_in(folder) == before);
}

// What each of the processes below runs, on the folder in DDFORCE_CACHE_DIR.
TEST_CASE("one cold process" * doctest::skip()) { CHECK(warnings_with_cache("").empty()); }

TEST_CASE("several processes start cold at once") {
  const ScratchFolder folder;
  std::array<std::string, 5> words{"test_faults", "--test-case=one cold process", "--no-skip",
                                   "--minimal", "DDFORCE_CACHE_DIR=" + folder / "new"};
  const std::array<char*, 5> arguments{words[0].data(), words[1].data(), words[2].data(),
                                       words[3].data()};
  std::vector<char*> environment{words[4].data()};  // the first of a name counts
  for (char** variable = environ; environment.back() != nullptr; ++variable) {
    environment.push_back(*variable);
  }
  std::array<pid_t, 5> children{};
  for (pid_t& child : children) {
    REQUIRE(posix_spawn(&child, "/proc/self/exe", nullptr, nullptr, arguments.data(),
                        environment.data()) == 0);
  }
  for (const pid_t child : children) {
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child);
    CHECK(status == 0);
  }
  CHECK(damaged_tables(folder / "new") == 0);
  CHECK(std::distance(std::filesystem::directory_iterator(folder / "new"), {}) ==
        std::ssize(with_cache(folder / "new").list("tables", 3)));
}

}  // namespace
}  // namespace ddforce::tests
