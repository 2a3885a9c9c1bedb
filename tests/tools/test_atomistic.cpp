// OVITO's CA files, and the VTK exports of OVITO and OpenDiS. The two samples sheared-loops.* are
// what OVITO 3.17 found in a sheared crystal with two glide loops that share a side.
#include "tests/tools/files.hpp"
#include "tools/network/checks.hpp"

namespace ddforce::tools {
namespace {

/// The same segments between the same nodes, up to the periods of a's box.
bool same_up_to_periods(const Network& a, const Network& b, double tolerance = 1e-6) {
  const auto is_near = [tolerance](Vec3 u, Vec3 v) { return norm(u - v) <= tolerance; };
  const auto is_image = [&](Vec3 u, Vec3 v) {
    return is_near(u - v, a.box->nearest_period(u - v));
  };
  return a.links == b.links && std::ranges::equal(a.burgers, b.burgers, is_near) &&
         std::ranges::equal(a.positions, b.positions, is_image);
}

BoxChoice with_axes(Periodicity axes) {
  BoxChoice choice;
  choice.set_axes(axes);
  return choice;
}

/// One dislocation that closes on itself through the z faces.
std::string endless_line(const std::string& vertices) {
  return "CA_FILE_VERSION 6\nSIMULATION_CELL_MATRIX\n90 0 0\n0 90 0\n0 0 20\nPBC_FLAGS 0 0 1\n"
         "CLUSTERS 1\nCLUSTER 1\nEND_CLUSTER\nDISLOCATIONS 1\n0\n1 0 0\n1\n" +
         vertices + "\nDISLOCATION_JUNCTIONS\n0 0\n1 0\n";
}

TEST_CASE("a CA file gives spatial Burgers vectors of our sign, joined across a sheared cell") {
  const Network network = network_of(sample("junction.ca"));
  Network expected = network_of(sample("junction.exadis"));
  CHECK(same_up_to_periods(network, expected));
  CHECK(network.box->edges == expected.box->edges);
  CHECK(network.box->origin == expected.box->origin);
  CHECK(axes_name(network.box->periodic) == "xy");
  CHECK(network.constraints == expected.constraints);
  CHECK(network.warnings.empty());
}

TEST_CASE("the ends of a CA file are joined by its junctions, and not by their coordinates") {
  const std::string file = sample("junction.ca");
  CHECK(network_of(edited(file, "10.25 90.0", "10.5 90.25")).links == network_of(file).links);
  const std::string head = file.substr(0, file.find("DISLOCATION_JUNCTIONS"));
  CHECK(network_of(head + "DISLOCATION_JUNCTIONS\n1 0\n0 0\n1 1\n0 1\n1 2\n0 2\n").node_count() ==
        7);
  CHECK(network_of(head).links == network_of(file).links);
  CHECK_CONTAINS(network_of(head).warnings.at(0), "joined by their coordinates");
  // Without the period along y, the third line no longer meets the others.
  CHECK(network_of(file, with_axes({true, false, false})).node_count() == 6);
}

TEST_CASE("a segment of a CA file is never folded, however much of a period it spans") {
  const Network network = network_of(endless_line("2\n0 0 -4\n0 0 16"));
  CHECK(network.links == std::vector<Link>{{0, 1}, {1, 2}, {2, 0}});
  CHECK(network.positions[1].z == doctest::Approx(-4 + 20.0 / 3));
  CHECK(network.burgers[0] == Vec3{-1, 0, 0});
  CHECK(network_of(endless_line("2\n0 0 -4\n0 0 16"), {{}, {}, true}).links ==
        std::vector<Link>{{0, 1}});
  CHECK_CONTAINS(refusal(endless_line("2\n0 0 0\n0 0 2e9")),
                 "input:16: the segment to this point spans more than the limit");
}

TEST_CASE("CA files of version 4, with core sizes, and with more frames are read") {
  const Network old = network_of(
      "CA_FILE_VERSION 4\nSIMULATION_CELL 90 0 0 0 90 0 0 0 20\nCLUSTERS 1\nCLUSTER 0\n1 "
      "0\n3\n500\n"
      "0 0 0\n0 -2 0 2 0 0 0 0 2\nDISLOCATIONS 1\n0\n1 0 0\n0\n2\n0 0 0\n0 0 5\n4\n4\n");
  CHECK(old.burgers == std::vector{Vec3{0, -2, 0}});
  const std::string file = sample("junction.ca");
  const Network first =
      network_of(edited(file, "5.5 0.0", "5.5 0.0 12") + endless_line("2\n0 0 0\n0 0 20"));
  CHECK(same_lines(first, network_of(file)));
  CHECK_CONTAINS(first.warnings.at(0), "input:54: a second frame");
}

TEST_CASE("mistakes in a CA file are named") {
  const auto refused = [](const char* from, const char* to) {
    return refusal(edited(sample("junction.ca"), from, to));
  };
  CHECK_CONTAINS(refused("VERSION 6", "VERSION 9"), "input:1: expected a whole number from 4 to 7");
  CHECK_CONTAINS(refused("0.0 0.5 0.0\n2\n", "0.0 0.5 0.0\n3\n"),
                 "input:42: cluster 3 is not in the file");
  CHECK_CONTAINS(refused("CLUSTER 2", "CLUSTER 1"), "input:17: cluster 1 is repeated");
  CHECK_CONTAINS(refused("CLUSTERS 2", "CLUSTERS 3"), "input:24: expected as many of CLUSTER");
  CHECK_CONTAINS(refused("DISLOCATIONS 3", "DISLOCATIONS 2"),
                 "input:40: expected a keyword after the 2");
  CHECK_CONTAINS(refused("DISLOCATIONS 3", "DISLOCATIONS 4"), "input:47: expected a whole number");
  CHECK_CONTAINS(refused("DISLOCATIONS 3", "DISLOCATIONS 1e12"), "from 0 to 1000000000");
  CHECK_CONTAINS(refused("50.0 100.0", "50.0 nan"), "input:45: expected three finite numbers");
  CHECK_CONTAINS(refused("1 2\n1 0", "1 2\n1 1"), "input:53: expected the junctions to form rings");
  CHECK_CONTAINS(refused("1 2\n1 0", "1 2\n1 3"), "input:53: expected a whole number from 0 to 2");
  CHECK_CONTAINS(refused("10.25 90.0", "30.25 90.0"),
                 "first vertex of dislocation 2 lies 20 from the junction");
  CHECK_CONTAINS(refused("1 2\n1 0\n", ""), "cut off");
  CHECK_CONTAINS(refused("0.0 0.0 60.0", "0.0 0.0 0.0"), "the cell is singular");
}

TEST_CASE("both of OVITO's exports of one crystal give the same closed network") {
  const Network lines = network_of(sample("sheared-loops.ca"));
  CHECK(lines.node_count() == 22);
  CHECK(lines.segment_count() == 23);
  CHECK(lines.constraints == std::vector<Index>(22));
  CHECK_FALSE(conservation_warning(lines));
  const Network picture = network_of(sample("sheared-loops.vtk"));
  CHECK(same_up_to_periods(lines, picture));
  CHECK_CONTAINS(picture.warnings.at(0), "--periodic xyz --cell 66,0,0,3.96,66,0,1.32,-2.64,66");
}

TEST_CASE("lines that a VTK export cut at a face are whole again") {
  const Network expected = network_of(sample("junction.data"));
  for (const char* name : {"junction-ovito.vtk", "junction-opendis.vtk"}) {
    INFO(name);
    const Network network = network_of(sample(name));
    CHECK(same_lines(network, expected));
    CHECK_CONTAINS(network.warnings.at(0), "does not record its periodic axes");
    CHECK(network_of(sample(name), with_axes({true, false, false})).warnings.empty());
    CHECK(network_of(sample(name), with_axes({})).segment_count() == 5);
  }
  CHECK(network_of(sample("junction-opendis.vtk")).box->edges == expected.box->edges);
  CHECK(axes_name(network_of(sample("junction-ovito.vtk")).box->periodic) == "x");
  CHECK_CONTAINS(refusal_of([] {
                   network_of(sample("junction-ovito.vtk"), with_axes({true, true, false}));
                 }),
                 "need --cell");
  BoxChoice other = with_axes({true, true, true});
  other.cell = brick({110, 80, 60});
  CHECK_CONTAINS(network_of(sample("junction-ovito.vtk"), other).warnings.at(0), "other periods");
}

TEST_CASE("the lines tell whether OpenDiS's hexahedron is its sheared cell or the transpose") {
  // The line leaves through a y face, and comes back (10, 80, 0) before that.
  const auto file = [](const std::string& corners) {
    return "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 FLOAT\n0 0 "
           "0 " +
           corners +
           " 0 0 60\n50 70 5 50 80 5 40 0 5 40 10 5\nCELLS 3 15\n8 0 1 0 2 3 0 0 0\n2 4 5\n2 6 7\n"
           "CELL_TYPES 3\n12 4 4\nCELL_DATA 3\nVECTORS Burgers FLOAT\n0 0 0 1 0 0 1 0 0\n";
  };
  for (const char* corners : {"100 0 0 10 80 0", "100 10 0 0 80 0"}) {
    const Network network = network_of(file(corners));
    CHECK(network.box->edges == Basis{{Vec3{100, 0, 0}, Vec3{10, 80, 0}, Vec3{0, 0, 60}}});
    CHECK(network.segment_count() == 1);
  }
  CHECK_CONTAINS(network_of(file("100 20 0 0 80 0")).warnings.at(0),
                 "may be --cell 100,0,0,20,80,0,0,0,60");
}

TEST_CASE("a VTK export still reads after ParaView has saved it again") {
  const Network network = network_of(
      "# vtk DataFile Version 5.1\nvtk output\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 1 0 "
      "0\n1 2 0\n"
      "METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE\n\nLINES 2 3\nOFFSETS vtktypeint64\n0 3\n"
      "CONNECTIVITY vtktypeint64\n0 1 2\nCELL_DATA 1\nFIELD FieldData 2\ndislocation_index 1 1 "
      "int\n0\n"
      "METADATA\nINFORMATION 0\n\nburgers_vector_world 3 1 double\n1 2 3\n");
  CHECK(network.links == std::vector<Link>{{0, 1}, {1, 2}});
  CHECK(network.burgers[1] == Vec3{-1, -2, -3});
}

TEST_CASE("mistakes in a VTK file are named") {
  const auto refused = [](const char* from, const char* to) {
    return refusal(edited(sample("junction-ovito.vtk"), from, to));
  };
  CHECK_CONTAINS(refused("2 7 8", "2 7 9"), "input:20: expected a whole number from 0 to 8");
  CHECK_CONTAINS(refused("POINTS 9", "POINTS 10"),
                 "input:16: expected a finite number for a point");
  CHECK_CONTAINS(refused("POINTS 9", "POINTS 8"), "input:14: expected a VTK keyword");
  CHECK_CONTAINS(refused("POINTS 9", "POINTS 1e12"), "from 0 to 1000000000");
  CHECK_CONTAINS(refused("CELL_TYPES 4\n4", "CELL_TYPES 4\n5"),
                 "input:17: expected a line, got a cell of type 5");
  CHECK_CONTAINS(refused("_world", "_local"), "expected the cell data burgers_vector_world");
  CHECK_CONTAINS(refused("0.5 -0.5 -0.5\n-1", "0.5 nan -0.5\n-1"),
                 "finite Burgers vector for cell 1");
  CHECK_CONTAINS(refused("UNSTRUCTURED_GRID", "STRUCTURED_POINTS"), "got the data set");
  CHECK_CONTAINS(refused("ASCII", "BINARY"), "a binary VTK file");
  const std::string whole = sample("junction-ovito.vtk");
  for (std::size_t size = whole.find("POINTS"); size < whole.rfind(' '); ++size) {
    INFO(size);
    CHECK_FALSE(refusal(whole.substr(0, size)).empty());
  }
}

}  // namespace
}  // namespace ddforce::tools
