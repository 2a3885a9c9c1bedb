#include <sys/stat.h>

#include "tests/tools/files.hpp"
#include "tools/formats/writers.hpp"
#include "tools/network/drawing.hpp"
#include "tools/network/generate.hpp"

namespace ddforce::tools {
namespace {

template <class Writer>
std::string written(Writer writer) {
  const Scratch scratch;
  OutputFile out(scratch.path("out"));
  writer(out);
  out.commit();
  return scratch.read("out");
}

TEST_CASE("a file is replaced only by a commit, and keeps its mode and its links") {
  const Scratch scratch;
  const std::string path = scratch.write("result", "old");
  chmod(path.c_str(), 0600);
  boost::filesystem::create_symlink("result", scratch.path("link"));
  for (const bool commit : {false, true}) {
    OutputFile out(scratch.path("link"));
    out.write(std::string(200000, 'x'));
    CHECK(scratch.read("result") == "old");
    if (commit) out.commit();
  }
  CHECK(scratch.read("result") == std::string(200000, 'x'));
  CHECK(boost::filesystem::status(path).permissions() == 0600);
  CHECK(boost::filesystem::is_symlink(scratch.path("link")));
  CHECK(scratch.file_count() == 2);
}

TEST_CASE("a path that cannot be written is refused") {
  const Scratch scratch;
  const auto refused = [](const std::string& path) {
    return refusal_of([&] { OutputFile::require_writable(path); });
  };
  CHECK_CONTAINS(refused(scratch.path("absent/result")), "its folder does not exist");
  CHECK_CONTAINS(refused(scratch.path("")), "expected the name of a file");
}

TEST_CASE("a data file reads back exactly, in any cell") {
  const Basis sheared{{Vec3{90, 0, 0}, Vec3{20, 100, 0}, Vec3{-10, 5, 120}}};
  for (const Network& network : {network_of(sample("junction.data")), generate({"lines", 500}),
                                 generate({"lines", 500, 1, sheared})}) {
    const Network back =
        network_of(written([&](OutputFile& out) { write_paradis_data(out, "title", network); }));
    CHECK(back.box->edges == network.box->edges);
    CHECK(back.box->origin == network.box->origin);
    CHECK(back.tags == network.tags);
    CHECK(back.positions == network.positions);
    CHECK(back.constraints == network.constraints);
    // A segment may come back reversed, with the opposite Burgers vector.
    const auto segments_of = [](const Network& lines) {
      std::map<Link, Vec3> segments;
      for (Index i = 0; i < lines.segment_count(); ++i) {
        const auto [from, to] = lines.links[i];
        segments[{from, to}] = lines.burgers[i];
        segments[{to, from}] = -lines.burgers[i];
      }
      return segments;
    };
    CHECK(segments_of(back) == segments_of(network));
  }
}

TEST_CASE("text and CSV have a row for each node or point, with all digits") {
  Network network;
  network.add_node({2, 7}, {1, -2.5, 1e-7});
  const std::vector<Vec3> forces{{0.1 + 0.2, 1e22, 0}};
  const auto forces_as = [&](Format format) {
    return written([&](OutputFile& out) { write_forces(out, format, "title", network, forces); });
  };
  CHECK(forces_as(Format::kText) ==
        "# title\n# tag x y z fx fy fz\n2,7 1 -2.5 1e-07 0.30000000000000004 1e+22 0\n");
  CHECK(forces_as(Format::kCsv) ==
        "domain,index,x,y,z,fx,fy,fz\n2,7,1,-2.5,1e-07,0.30000000000000004,1e+22,0\n");
  CHECK(written([&](OutputFile& out) {
          write_field(out, Format::kCsv, "", network.positions,
                      {stress_field(), std::array<double, 6>{1, 2, 3, 4, 5, 6}}, std::nullopt);
        }) == "x,y,z,sxx,syy,szz,syz,sxz,sxy\n1,-2.5,1e-07,1,2,3,4,5,6\n");
}

TEST_CASE("a gradient is written by rows, and for viewers as strain and rotation") {
  const auto gradient_as = [](Format format) {
    return written([&](OutputFile& out) {
      write_field(out, format, "title", std::array{Vec3{}},
                  {gradient_field(), std::array<double, 9>{1, 2, 3, 4, 5, 6, 7, 12, 9}},
                  std::nullopt);
    });
  };
  CHECK_CONTAINS(gradient_as(Format::kCsv), "z,dux/dx,dux/dy,");
  CHECK_CONTAINS(gradient_as(Format::kText), "duz/dz\n0 0 0 1 2 3 4 5 6 7 12 9\n");
  CHECK_CONTAINS(gradient_as(Format::kVtk),
                 "strain double\n1 3 5\n3 5 9\n5 9 9\nVECTORS rotation double\n3 -2 1\n");
  CHECK_CONTAINS(gradient_as(Format::kVtp), "\n1 5 9 3 9 5\n");
}

TEST_CASE("a drawing stays in the box, and its pieces add up to each segment") {
  const Basis cell{{Vec3{90, 0, 0}, Vec3{20, 100, 0}, Vec3{-10, 5, 120}}};
  Network network = generate({"lines", 400, 7, cell});
  network.positions[5] += cell.combine({3, -2, 0});
  const Drawing drawing = draw(network, network.positions);
  CHECK(drawing.lines.size() > network.links.size());
  for (const Vec3& point : drawing.points) {
    const Vec3 centred = cell.dual().project(point);
    CHECK(std::max({std::abs(centred.x), std::abs(centred.y), std::abs(centred.z)}) < 0.5 + 1e-12);
  }
  std::vector<Vec3> sums(network.links.size());
  for (std::size_t line = 0; line < drawing.lines.size(); ++line) {
    const auto [from, to] = drawing.lines[line];
    sums[drawing.segments[line]] += drawing.points[to] - drawing.points[from];
  }
  for (Index segment = 0; segment < network.segment_count(); ++segment) {
    const auto [from, to] = network.links[segment];
    Vec3 span = cell.dual().project(network.positions[to] - network.positions[from]);
    for (Index axis = 0; axis < 3; ++axis) span[axis] = std::remainder(span[axis], 1);
    CHECK(norm(sums[segment] - cell.combine(span)) < 1e-10);
  }
}

TEST_CASE("a segment taken as written is drawn through every period that it spans") {
  const Network network = network_of("5 5 5  5 5 -22  1 0 0", {brick({10, 10, 10}), {}, true});
  const Drawing drawing = draw(network, network.positions);
  std::vector<double> drops;
  for (const auto& [from, to] : drawing.lines)
    drops.push_back(std::round(drawing.points[from].z - drawing.points[to].z));
  CHECK(drops == std::vector{5.0, 10.0, 10.0, 2.0});
}

TEST_CASE("VTK holds the cut network, and the stress on a grid as full tensors") {
  const Network network = network_of(sample("junction.data"));
  const std::string lines =
      written([&](OutputFile& out) { write_vtk_forces(out, "title", network, network.positions); });
  CHECK_CONTAINS(lines, "DATASET UNSTRUCTURED_GRID\nPOINTS 7 double\n");
  CHECK_CONTAINS(lines, "CELLS 5 15\n2 0 1\n2 1 2\n2 1 3\n2 3 5\n2 6 4\nCELL_TYPES 5\n3\n");

  const Grid grid{*network.box, {2, 1, 1}};
  const std::string image = written([&](OutputFile& out) {
    write_vtk_field(out, "title", grid_points(grid.box, grid.counts),
                    {stress_field(), std::array<double, 12>{1, 2, 3, 4, 5, 6, 7}}, grid);
  });
  CHECK_CONTAINS(image, "DIMENSIONS 2 1 1\nORIGIN -25 0 0\nSPACING 50 80 60\n");
  CHECK_CONTAINS(image, "TENSORS stress double\n1 6 5\n6 2 4\n5 4 3\n");
  CHECK(image.ends_with("\n7\n"));  // The von Mises stress of simple tension.
}

}  // namespace
}  // namespace ddforce::tools
