#include "tests/tools/files.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE("ExaDiS and OpenDiS files give the network, with the columns of H as edges") {
  for (const char* name : {"junction.exadis", "junction.json"}) {
    INFO(name);
    const Network network = network_of(sample(name));
    CHECK(same_lines(network, network_of(sample("junction.data"))));
    CHECK(network.constraints == std::vector<Index>{7, 0, 7, 0, 7});
    CHECK(network.box->origin == Vec3{-50, -40, -30});
    CHECK(network.box->edges == Basis{{Vec3{100, 0, 0}, Vec3{10, 80, 0}, Vec3{0, 0, 60}}});
    CHECK(axes_name(network.box->periodic) == "xy");
  }
  CHECK(network_of(sample("junction.exadis")).tags.back() == Tag{0, 4});
  CHECK(network_of(sample("junction.json")).tags.back() == Tag{2, 7});
}

TEST_CASE("OpenDiS nodes and segments may be plain rows") {
  const Network network = network_of(R"({
    "segs": [[1.0, 0.0, 0.5, 0, 0, 0, 0, 1]], "nodes": [[3, 4, 1, 2, 3, 7], [3, 5, 4, 5, 6, 7]],
    "nodes_attr": ["domain", "index", "x", "y", "z", "constraint"], "extra": [{"nodes": null}],
    "cell": {"h": [[9, 0, 0], [0, 9, 0], [0, 0, 9]], "origin": [0, 0, 0], "is_periodic": [1, 0, 1]}
  })");
  CHECK(network.tags == std::vector<Tag>{{3, 4}, {3, 5}});
  CHECK(network.positions[1] == Vec3{4, 5, 6});
  CHECK(network.links == std::vector<Link>{{1, 0}});
  CHECK(network.burgers[0] == Vec3{0.5, 0, 0});
  CHECK(axes_name(network.box->periodic) == "xz");
}

TEST_CASE("mistakes in an ExaDiS restart are named") {
  const auto refused = [](const char* from, const char* to) {
    return refusal(edited(sample("junction.exadis"), from, to));
  };
  CHECK_CONTAINS(refused("3 4 1 0", "3 5 1 0"), "input:23: expected a node from 0 to 4, got '5'");
  CHECK_CONTAINS(refused("Nnodes 5", "Nnodes 6"), "input:19: expected node 5 of the 6 in Nnodes");
  CHECK_CONTAINS(refused("Nnodes 5", "Nnodes 4"), "input:17: expected Nsegs after the 4 nodes");
  CHECK_CONTAINS(refused("Nnodes 5", "Nnodes 1000000000000"), "from 0 to 1000000000 for Nnodes");
  CHECK_CONTAINS(refused("Nsegs 4", "Nsegs 5"), "cut off");
  CHECK_CONTAINS(refused("Nsegs 4", "Nsegs 3"), "input:23: expected the end of the file");
  CHECK_CONTAINS(refused("3 40 20", "2 40 20"), "input:16: expected node 3");
  CHECK_CONTAINS(refused("pbc 1 1 0", ""), "expected a line 'pbc'");
  CHECK_CONTAINS(refused("version 1.0", "version 2.0"), "expected version 1");
}

TEST_CASE("mistakes in OpenDiS JSON are named") {
  const auto refused = [](const std::string& from, const std::string& to) {
    return refusal(edited(sample("junction.json"), from, to));
  };
  CHECK_CONTAINS(refused("[3, 4]]", "[3, 5]]"), "input:14: segment 3: expected a node from 0 to 4");
  CHECK_CONTAINS(refused("[3, 4]]", "[3, 3.5]]"), "expected a whole number in segs.nodeids");
  CHECK_CONTAINS(refused("[2, 7]", "[0, 1]"), "input:8: node 0,1 is repeated");
  CHECK_CONTAINS(refused("25.0, 12.5", "25.0"), "input:10: expected 3 values in every row");
  CHECK_CONTAINS(refused("25.0, 12.5", "25.0, NaN"),
                 "input:10: expected a number in nodes.positions, got 'NaN'");
  CHECK_CONTAINS(refused("25.0, 12.5", "25.0 12.5"),
                 "input:10: the JSON is faulty: unexpected number");
  CHECK_CONTAINS(refused("\"segs\"", "\"segs"), "input:13: the JSON is faulty: invalid string");
  CHECK_CONTAINS(refused("\"segs\"", "segs"),
                 "input:13: the JSON is faulty: invalid literal; expected string");
  CHECK_CONTAINS(refused("\"planes\"", "\"burgers\""), "input:16: segs.burgers is repeated");
  CHECK_CONTAINS(refusal(sample("junction.json") + "{"), "expected end of input");
  CHECK_CONTAINS(refused("25.0, 12.5", "25.0, null"), "expected a number in nodes.positions");
  CHECK_CONTAINS(refused(", [2, 7]", ""), "expected 4 rows of 3 in nodes.positions, got 5");
  CHECK_CONTAINS(refused("\"burgers\"", "\"b\""), "segs.burgers is missing");
  CHECK_CONTAINS(refused("\"1.0\"", "\"2.0\""), "expected version 1.0");
  CHECK_CONTAINS(refused("\"1.0\"", std::string(100, '[')), "nested deeper");
  CHECK_CONTAINS(refusal("```json\n" + sample("junction.json")), "input:1: the JSON is faulty");
  const std::string whole = sample("junction.json");
  for (std::size_t size = 1; size < whole.rfind('}'); ++size) {
    INFO(size);
    CHECK_CONTAINS(refusal(whole.substr(0, size)), "cut off");
  }
}

TEST_CASE("JSON may have comments, last commas, escapes, and NaN where nothing is read") {
  const std::string plain = sample("junction.json");
  const std::string typed = edited(edited(edited(plain, "[3, 4]]",
                                                 "[3, /* a\n*b* */ 4,],] // c"
                                                 "\n"),
                                          "[0, 1, -1]", "[NaN, -Infinity, Infinity]"),
                                   "\"version\"", R"("note": "a \" ] \\", "version")");
  CHECK(same_lines(network_of(typed), network_of(plain)));
}

TEST_CASE("a token may lie across two blocks of the file") {
  const std::string plain = sample("junction.json");
  for (std::size_t shift = 0; shift < plain.size(); shift += 7) {
    const std::string padded = "{" + std::string((1 << 16) - shift, ' ') + plain.substr(1);
    CHECK(same_lines(network_of(padded), network_of(plain)));
  }
}

}  // namespace
}  // namespace ddforce::tools
