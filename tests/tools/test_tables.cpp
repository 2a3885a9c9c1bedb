#include "tests/tools/files.hpp"
#include "tools/network/checks.hpp"
#include "tools/network/join_ends.hpp"

namespace ddforce::tools {
namespace {

std::vector<Vec3> points_of(const std::string& bytes) {
  TextReader reader = TextReader::from_memory("input", bytes);
  return read_points(reader);
}

TEST_CASE("the ends of a table of segments join into nodes, and loose ends count as pinned") {
  const Network network = network_of(sample("junction.csv"));
  CHECK(same_lines(network, network_of(sample("junction.data"))));
  CHECK(network.tags.back() == Tag{0, 4});
  CHECK_FALSE(network.box);
  CHECK_FALSE(conservation_warning(network));
}

TEST_CASE("in a periodic box, ends join with their images") {
  Network network = network_of("1 1 1  4 2 1  1 0 0\n4 2 1  8 1 1  1 0 0\n8 1 1  11 1 1  1 0 0\n");
  CHECK(network.node_count() == 4);
  network.box = Box{{}, brick({10, 10, 10}), {false, true, true}};
  join_ends(network);
  CHECK(network.node_count() == 4);
  network.box->periodic[0] = true;
  join_ends(network);
  CHECK(network.links == std::vector<Link>{{0, 1}, {1, 2}, {2, 0}});
  CHECK(network.constraints == std::vector<Index>{0, 0, 0});
}

TEST_CASE("a table reads the same however it is laid out") {
  const std::vector<Vec3> expected{{1.5, -2, 3000}, {0.25, 5, -6.125}};
  for (const std::string table : {
           "1.5 -2 3e3\n0.25\t5   -6.125 # last",
           "1.5,-2,3000\n0.25, 5, -6.125,\n",
           "1.5;-2;3.0D+03\n;;\n0.25;5;-6.125;;\n",
           "1,5;-2;3000\n0,25;5;-6,125\n",
           "1,5\t-2\t3000\n0,25\t5\t-6,125\n",
           "\"1,5\",\"-2\",\"3000\"\n\"0,25\",\"5\",\"-6,125\"\n",
           "Probes of run 12, 2024\n\nX [b] Y [b] Z [b]\n1.5 -2 3000\n0.25 5 -6.125\n",
           "sep=;\neast;north;up\n1.5;-2;3000\n0.25;5;-6.125\n",
           "z,label,x,y\n3000,\"a, b\",1.5,-2\n-6.125,c d,0.25,5\n",
           ",x,y,z\n0,1.5,-2,3000\n1,0.25,5,-6.125\n",
           "# y x z\n-2 1.5 3000\n5 0.25 -6.125\n",
           "# tag x y z\n0,1 1.5 -2 3000\n0,2 0.25 5 -6.125\n",
       }) {
    INFO(table);
    CHECK(points_of(table) == expected);
  }
}

TEST_CASE("a header of unknown names is a warning, and a remark is not") {
  const auto warnings = [](const std::string& head) {
    return network_of(head + "\n0 0 0 1 1 1 1 0 0\n").warnings;
  };
  CHECK_CONTAINS(warnings("# b1 b2 b3 xs ys zs xe ye ze").at(0), "input:1: the header");
  CHECK_CONTAINS(warnings("bx by bz xs ys zs xe ye ze").at(0), "taken in the order x1 y1 z1");
  CHECK(warnings("# the first source of the second run, seen from-above").empty());
  CHECK(warnings("X_1 Y_1 Z_1 X_2 Y_2 Z_2 bx by bz").empty());
}

TEST_CASE("the files of other programs are refused by name") {
  CHECK_CONTAINS(refusal("2\n1\n2\n2\n0\n0 1.5 2 3 0 0 0 1 0\n"), "MoDELib");
  CHECK_CONTAINS(refusal_of([] { TextReader::from_memory("evl/evl_10.bin", "\x02").preview(); }),
                 "MoDELib");
  CHECK_CONTAINS(refusal("1 1 1\n1\n900 900 900\n1 20 30 40 64 7 -1 -1 -1 -1 F 0 0\n"),
                 "microMegas");
  CHECK_CONTAINS(refusal("\x89HDF\r\n"), "HDF5");
  CHECK_CONTAINS(refusal("MATLAB 5.0 MAT-file, Platform: GLNXA64"), "a MATLAB MAT-file");
  CHECK_CONTAINS(refusal("ITEM: TIMESTEP\n0\n"), "LAMMPS");
  CHECK_CONTAINS(refusal("<?xml version=\"1.0\"?>\n<VTKFile>"), "a VTK XML file");
}

TEST_CASE("a table that is faulty or ambiguous is refused, and no row is taken for a title") {
  const auto refused = [](const char* table) { return refusal_of([&] { points_of(table); }); };
  CHECK_CONTAINS(refused("1 2 3\n4 5\n"), "input:2: expected 3 columns as in the first row, got 2");
  CHECK_CONTAINS(refused("1 2 3 4\n"), "input:1: expected the 3 columns x y z, got 4");
  CHECK_CONTAINS(refused("1,5,2,5,3,5\n"), "with decimal commas separate them by semicolons");
  CHECK_CONTAINS(refused("1 2 O\n4 5 6\n"), "input:1: expected a finite number for z, got 'O'");
  CHECK_CONTAINS(refused("1 2\n4 5 6\n"), "input:1: expected the 3 columns");
  CHECK_CONTAINS(refused("nan nan nan\n4 5 6\n"), "input:1: expected a finite number for x");
  CHECK_CONTAINS(refused("1,2,3\n4,,6\n"), "input:2: expected a finite number for y, got ''");
  CHECK_CONTAINS(refused("1 2 3\ntotal 5 6\n"), "input:2: expected a finite number for x");
  CHECK_CONTAINS(refused("1,500 2,250 3\n"), "'1,500' could mark decimals or thousands");
  CHECK_CONTAINS(refused("1.200;2,5;3\n"), "one kind of decimal mark");
  CHECK_CONTAINS(refused("y,x,height\n1,2,3\n"), "input:1: expected a header with one name");
  CHECK_CONTAINS(refused("x,y,z,x\n1,2,3,4\n"), "names the column x twice");
  CHECK_CONTAINS(refused("1;2;3\n#DIV/0!;5;6\n"), "input:2: expected a number, got the spread");
  CHECK_CONTAINS(refused("some words\n"), "got only text");
  CHECK_CONTAINS(refused("x y z\n"), "no points");
}

}  // namespace
}  // namespace ddforce::tools
