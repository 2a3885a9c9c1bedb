#include "tests/tools/files.hpp"
#include "tools/network/checks.hpp"

namespace ddforce::tools {
namespace {

std::string data_with(std::string_view from, std::string_view to) {
  return edited(sample("junction.data"), from, to);
}

TEST_CASE("a data file gives its box, its nodes, and each segment once") {
  const Network network = network_of(sample("junction.data"));
  CHECK(network.box->origin == Vec3{-50, -40, -30});
  CHECK(network.box->edges == brick({100, 80, 60}));
  CHECK(axes_name(network.box->periodic) == "xyz");
  CHECK(network.tags == std::vector<Tag>{{0, 0}, {0, 1}, {1, 0}, {1, 4}, {2, 7}});
  CHECK(network.positions[1] == Vec3{0.25, 10, -2.5});
  CHECK(network.constraints == std::vector<Index>{7, 0, 7, 0, 7});
  CHECK(network.links == std::vector<Link>{{0, 1}, {1, 2}, {1, 3}, {3, 4}});
  CHECK(network.burgers[1] == Vec3{-0.5, 0.5, 0.5});
}

TEST_CASE("the habits of real data files change nothing") {
  const std::string clean = sample("junction.data");
  for (const std::string& habit :
       {edited_all(clean, ",", ",   "), edited_all(clean, "\n    0 ", " 0 "),
        data_with("5.0 2 0", "5.0 2"), data_with("5.0 2 0", "5.0 2 0 17 0.5 extra"),
        data_with("1,4 1.0 0.0 0.0", "1,4 1.0 0.0 0.0 3 4 5"), data_with("0.25", "2.5D-01"),
        data_with("nodeCount = 5", "nodeCount=9; NODECOUNT\n=\n5 # last wins")}) {
    CHECK(same_lines(network_of(habit), network_of(clean)));
  }
}

TEST_CASE("two nodes may be joined twice") {
  const std::string loop =
      "minCoordinates = [0 0 0] maxCoordinates = [9 9 9] nodeCount = 2 nodalData =\n"
      "0,0 1 1 1 2\n 0,1 1 0 0  0 0 0\n 0,1 0 1 0  0 0 0\n"
      "0,1 2 2 2 2\n 0,0 0 -1 0  0 0 0\n 0,0 -1 0 0  0 0 0\n";
  CHECK(network_of(loop).burgers == std::vector<Vec3>{{1, 0, 0}, {0, 1, 0}});
}

TEST_CASE("mistakes in a data file are named by line and node") {
  const auto refused = [](const char* from, const char* to) {
    return refusal(data_with(from, to));
  };
  CHECK_CONTAINS(refused("  1,0 -0.5", "  1,9 -0.5"),
                 "input:18: node 0,1 has an arm to node 1,9, which is not in the file");
  CHECK_CONTAINS(refused("1,4 40.0", "0,1 40.0"),
                 "input:25: node 0,1 is repeated; it first appears at input:15");
  CHECK_CONTAINS(refused("0,1 0.5 -0.5 -0.5", "0,1 0.5 -0.5 0.5"),
                 "input:18: node 0,1 has an arm to node 1,0 with Burgers vector (-0.5, 0.5, 0.5); "
                 "expected the opposite on the arm back at input:23, got (0.5, -0.5, 0.5)");
  CHECK_CONTAINS(refused("0,1 0.5 -0.5 -0.5", "0,0 0.5 -0.5 -0.5"), "which has no arm back");
  CHECK_CONTAINS(refused("  0,1 0.5 0.5", "  0,0 0.5 0.5"), "node 0,0, which is itself");
  CHECK_CONTAINS(refused("nodeCount = 5", "nodeCount = 6"),
                 "input:6: nodeCount is 6, but there are 5 nodes, up to node 2,7");
  CHECK_CONTAINS(refused("nodeCount = 5", "nodeCount = 1000000000000"),
                 "input:6: expected a whole number from 0 to 1000000000 for nodeCount");
  CHECK_CONTAINS(refused("0.25 10.0", "nan 10.0"),
                 "input:15: node 0,1: expected three finite coordinates, got 'nan'");
  CHECK_CONTAINS(refused("-2.5 3 0", "-2.5 2 0"), "node 0,1 counts too few");
  CHECK_CONTAINS(refused("-2.5 3 0", "-2.5 4 0"), "node 0,1, arm 4 of 4");
  CHECK_CONTAINS(refused("-2.5 3 0", "-2.5 2000000000 0"), "a number of arms from 0 to 1000");
  CHECK_CONTAINS(refused("Version = 5", "Version = 6"), "from 1 to 5 for dataFileVersion");
  CHECK_CONTAINS(refused("[ 50 40 30 ]", "[ 50 -41 30 ]"),
                 "input:5: expected maxCoordinates above");
  CHECK_CONTAINS(refused("[ 50 40 30 ]", "[ 50 40 30"), "is not closed");
}

TEST_CASE("a data file that is cut off anywhere is refused") {
  const std::string whole = sample("junction.data");
  for (std::size_t length = 0; length + 1 < whole.size(); ++length) {
    INFO(length);
    CHECK_CONTAINS(refusal(whole.substr(0, length)), "input");
  }
  CHECK_CONTAINS(refusal(whole.substr(0, whole.find("  2,7"))),
                 "input:27: node 1,4, arm 2 of 2: expected 'domain,index bx by bz', got the end");
}

TEST_CASE("a segment of half the box is refused only along a periodic axis") {
  Network network = network_of(data_with("1,0 10.0 -12.5", "1,0 10.0 -30.0"));
  CHECK_CONTAINS(
      refusal_of([&] { require_unique_images(network); }),
      "input:18: the segment from node 0,1 to node 1,0 spans exactly half the box along y");
  network.box->periodic[1] = false;
  CHECK_NOTHROW(require_unique_images(network));
}

TEST_CASE("only a free node that loses Burgers vector gets a warning") {
  CHECK_FALSE(conservation_warning(network_of(sample("junction.data"))));
  const auto warning = conservation_warning(network_of(data_with("8.0 1 7", "8.0 1 0")));
  CHECK_CONTAINS(warning.value_or(""),
                 "input:22: the Burgers vector is not conserved at free node 1,0");
}

TEST_CASE("a split restart is read by its stem or its first file") {
  const std::string whole = data_with("numFileSegments = 1", "numFileSegments = 3");
  const std::size_t cut = whole.find("1,4 40.0");
  const Scratch scratch;
  const std::string first = scratch.write("rs.data.0", whole.substr(0, cut));
  const std::string second = scratch.write("rs.data.1", "# no nodes in these domains\n");
  CHECK_CONTAINS(refusal_of([&] { read_network(first); }), "rs.data.2, which is missing");

  scratch.write("rs.data.2", whole.substr(cut));
  const Network expected = network_of(sample("junction.data"));
  CHECK(same_lines(read_network(first), expected));
  CHECK(same_lines(read_network(scratch.path("rs.data")), expected));
  CHECK_CONTAINS(refusal_of([&] { read_network(second); }), "expected the first file");

  scratch.write("rs.data.2", edited(whole.substr(cut), "  2,7", "  2,8"));
  CHECK_CONTAINS(refusal_of([&] { read_network(first); }), "rs.data.2:4: node 1,4");
}

TEST_CASE("data files of versions 1 to 3 have their header in a fixed order") {
  const std::string second = sample("junction-v2.data");
  const std::string nodes = second.substr(second.find("0,0 "));
  const std::string box = "-50 -40 -30\n50 40 30\n";
  const Network expected = network_of(sample("junction.data"));
  for (const std::string& file :
       {second, text("1\n", box, "1 1 1\n-50\n-40\n-30\n30\n40\n50\n5\n", nodes),
        text("1\n", box, "0 0 0\n5\n", nodes),
        text("3\n1\n", box, "5\n1 1 1\n2\n0 -50 -40 -30 50 40 30\n", nodes)}) {
    INFO(file);
    CHECK(same_lines(network_of(file), expected));
    CHECK(network_of(file).box->edges == expected.box->edges);
  }
  CHECK_CONTAINS(refusal(edited(second, "\n5\n", "\n6\n")),
                 "input:6: nodeCount is 6, but there are 5");
  CHECK_CONTAINS(refusal(edited(second, "\n2\n", "\n4\n")),
                 "input:2: expected a whole number from 1 to 3");
  CHECK_CONTAINS(refusal(edited(second, "\n50 40 30", "\n50 40")),
                 "input:5: expected three finite numbers");
}

}  // namespace
}  // namespace ddforce::tools
