// DDLab's rn and links, in each of the forms that MATLAB, Octave and OpenDiS give them.
#include "tests/tools/files.hpp"

namespace ddforce::tools {
namespace {

Network of_tables(const std::string& rn, const std::string& links) {
  TextReader nodes = TextReader::from_memory("rn", rn);
  TextReader segments = TextReader::from_memory("links", links);
  return read_ddlab_tables(nodes, segments, {});
}

TEST_CASE("rn and links are read from a script, from two tables, or saved in one file") {
  const Network expected = network_of(sample("junction.data"));
  const std::string rn = sample("junction_rn.txt");
  const std::string links = sample("junction_links.txt");
  for (const Network& network :
       {network_of(sample("junction.m")), of_tables(rn, links), network_of(rn + links),
        of_tables(edited_all(rn, " ", ","),
                  "n1;n2;bx;by;bz;nx;ny;nz\n" + edited_all(links, " ", ";")),
        network_of(text("# name: MU\n# type: scalar\n1\n# name: links\n# rows: 4\n", links,
                        "\n# name: rn\n", rn)),
        read_network(DDFORCE_SAMPLES "/junction_rn.txt")}) {
    CHECK(same_lines(network, expected));
    CHECK(network.constraints == expected.constraints);
    CHECK(network.tags.front() == Tag{0, 1});
    CHECK(network.warnings.empty());
    CHECK_FALSE(network.box);
  }
}

TEST_CASE("OpenDiS's form has an index before the position, and counts from 0") {
  const std::string links = "0 1 1 0 0\n1 2 1 0 0\n2 0 1 0 0\n";
  for (const char* rn :
       {"0 5 6 7\n1 8 9 0\n2 1 2 7\n", "# index x y z\n0 5 6 7\n1 8 9 0\n2 1 2 7\n",
        "5 6 7\n8 9 0\n1 2 7\n", "5 6 7 0\n8 9 0 0\n1 2 7 0\n"}) {
    INFO(rn);
    const Network network = of_tables(rn, links);
    CHECK(network.positions == std::vector<Vec3>{{5, 6, 7}, {8, 9, 0}, {1, 2, 7}});
    CHECK(network.links == std::vector<Link>{{0, 1}, {1, 2}, {2, 0}});
  }
  CHECK_CONTAINS(refusal_of([] { of_tables("1 0 0 7\n2 0 0 7\n", "1 2 1 0 0\n"); }),
                 "name them in a header");
  CHECK(of_tables("note,index,x,y,z\na,1,0,0,7\nb,2,3,0,7\n", "1 2 1 0 0\n").positions[1] ==
        Vec3{3, 0, 7});
  // DDLab's nodes may happen to lie at x = 1, 2, ...
  CHECK(of_tables("1 0 0 7\n2 0 0 7\n", "1 2 1 0 0 0 0 1\n").positions[1] == Vec3{2, 0, 0});
}

TEST_CASE("nodes and links that DDLab has deleted are dropped") {
  const std::string rn = "0 0 0 7\n1 1 1 -1\n5 0 0 7\n";
  const Network network = of_tables(rn, "0 0 0 0 0 0 0 0\n1 3 1 0 0 0 0 1\n");
  CHECK(network.tags == std::vector<Tag>{{0, 1}, {0, 3}});
  CHECK(network.links == std::vector<Link>{{0, 1}});
  CHECK_CONTAINS(refusal_of([&] { of_tables(rn, "1 2 1 0 0 0 0 1\n"); }),
                 "links:1: node 2 is deleted");
}

TEST_CASE("a script's last matrix counts, its material is named, and what it computes is refused") {
  const std::string script = sample("junction.m");
  const Network network =
      network_of("rn = [0 0 0 0];\n" + script + "%{\nrn = [1 1 1 0];\n%}\nMU = 1; a = 2 * MU;\n");
  CHECK(network.node_count() == 5);
  CHECK_CONTAINS(network.warnings.at(0),
                 "input:16: only rn and links are read, and not MU (--mu), a (");
  for (const char* change :
       {"rn(:,1:3) = 2 * rn(:,1:3);", "rn = rn * 2;", "x = 1; links = [1 2 1 0 0 0 0 1]';",
        "[rn, links] = remesh(rn, links);", "if x, rn = [0 0 0 0]; end"}) {
    INFO(change);
    CHECK_CONTAINS(refusal(script + change), "input:12: expected");
    CHECK_CONTAINS(refusal(script + change), "a script is not run");
  }
  CHECK_CONTAINS(refusal(edited(script, "1.0 0.0 0.0", "b1")),
                 "input:9: expected a finite number, got 'b1'");
  CHECK_CONTAINS(refusal(edited(script, "-0.5", "- 0.5")),
                 "input:8: expected a finite number, got '-'");
}

TEST_CASE("mistakes in rn and links are named") {
  const std::string rn = sample("junction_rn.txt");
  const std::string links = sample("junction_links.txt");
  const auto refused = [](const std::string& nodes, const std::string& segments) {
    return refusal_of([&] { of_tables(nodes, segments); });
  };
  CHECK_CONTAINS(refused(rn, edited(links, "4 5", "4 6")),
                 "links:4: expected a node from 1 to 5, got 6");
  CHECK_CONTAINS(refused(rn, edited(links, "1 2", "0 2")),
                 "links:4: expected a node from 0 to 4, got 5");
  CHECK_CONTAINS(refused(rn, edited(links, "4 5", "4 4")),
                 "links:4: the link joins node 4 to itself");
  CHECK_CONTAINS(refused(edited(rn, "8.0 7", "8.0 7.5"), links),
                 "rn:3: expected a whole number as the flag");
  CHECK_CONTAINS(refused(rn, "1 2 1 0 0 0\n"), "links:1: expected the 8 columns");
  CHECK_CONTAINS(refusal(rn), "pass that with --links");
  CHECK_CONTAINS(refusal("\nrn = [0 0 0 7;\n"), "input:2: the matrix is not closed");
}

}  // namespace
}  // namespace ddforce::tools
