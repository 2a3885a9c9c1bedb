// Files whose forces depend on more than their lines: each gives what its own code would, or a
// warning that names what is left out. The triangles' forces are ParaDiS's own.
#include <numbers>

#include "tests/tools/shell.hpp"

namespace ddforce::tools {
namespace {

const std::string kIron = "rc = 3 shearModulus = 5e10 pois = 0.3\n";
const std::string kUnit111 = "0.5773502691896257 0.5773502691896257 0.5773502691896257";

class Reading : public Shell {
 public:
  void write_triangle(const std::string& burgers) const {
    write("triangle.txt", text("400 420 500  620 440 500 ", burgers, "\n620 440 500  510 630 500 ",
                               burgers, "\n510 630 500  400 420 500 ", burgers, '\n'));
  }

  Run under_control(const std::string& keys, const std::string& options = "") const {
    write("run.ctrl", keys);
    return command("forces triangle.txt --control run.ctrl --threads 1 " + options);
  }
};

bool is_quiet(const Run& run) { return run.status == 0 && !holds(run.log, "warning"); }

std::vector<double> first_force(const Run& run) {
  const std::vector<double> all = run.numbers(3);
  return {all.begin(), all.begin() + 3};
}

TEST_CASE_FIXTURE(Reading,
                  "a table's long segments are folded with a warning, or taken as written") {
  write("dipole.txt", "25 50 0 25 50 100 1 0 0\n75 30 0 75 30 100 -1 0 0\n");
  write("point.txt", "40 60 10\n");
  const std::string stress =
      "stress dipole.txt --points point.txt --cell 100,0,0,0,100,0,0,0,100 --mu 5e10 --nu 0.3 "
      "--core-radius 3 ";
  const Run folded = command(stress);
  CHECK(folded.numbers(6)[0] == 0);
  CHECK_CONTAINS(folded.log, "warning: dipole.txt:1: this segment and 1 more are longer");
  CHECK_CONTAINS(folded.log, "--as-written");
  for (const char* option : {"--as-written", "--set fold_segments=0"}) {
    const Run whole = command(stress + option);
    CHECK(is_quiet(whole));
    CHECK(whole.numbers(6)[0] == doctest::Approx(-5.2623e8).epsilon(2e-4));
  }
}

TEST_CASE_FIXTURE(Reading,
                  "in a hexagonal crystal each family of Burgers vectors has its core energy") {
  const std::string hcp =
      kIron + "mobilityLaw = \"HCP_linear\" HCPEcoreA = 4e10 HCPEcoreC = 5e10 HCPEcoreCpA = 2e10\n";
  write_triangle("0 0 1.568");
  const Run prismatic = under_control(hcp, "--tol 1e-7");
  CHECK(is_quiet(prismatic));
  CHECK(relative_difference(first_force(prismatic), {3.566755e11, 2.342514e11, 0}) < 1e-6);

  // Each segment of length 10 is an edge, which pulls its ends with E b^2 / (1 - nu).
  write("triangle.txt",
        "0 0 0 0 10 0  1 0 0\n20 0 0 20 10 0  0 0 1.568\n40 0 0 40 10 0  -1 0 1.568\n");
  const std::vector<double> pulls = under_control(hcp + "elasticinteraction = 0").numbers(3);
  CHECK(pulls[1] == doctest::Approx(4e10 / 0.7));
  CHECK(pulls[7] == doctest::Approx(5e10 * square(1.568) / 0.7));
  CHECK(pulls[13] == doctest::Approx(2e10 * (1 + square(1.568)) / 0.7));
}

TEST_CASE_FIXTURE(Reading, "without elastic interaction the forces are line tension and load") {
  write_triangle(kUnit111);
  const Run run = under_control(kIron + "elasticinteraction = 0 TensionFactor = 1");
  CHECK(relative_difference(first_force(run), {4.195499e10, 2.361443e10, -1.740191e10}) < 1e-6);
  CHECK_CONTAINS(run.log, "no elastic forces (elasticinteraction = 0)");
  const std::string load = "appliedStress = [1e8 0 0 0 3e7 0] ";
  const Run loaded = under_control(kIron + load + "elasticinteraction = 0 TensionFactor = 0");
  const Run soft = under_control(load + "rc = 3 shearModulus = 1e-9 pois = 0.3");
  CHECK(relative_difference(loaded.numbers(3), soft.numbers(3)) < 1e-12);
}

TEST_CASE_FIXTURE(Reading, "moduli come from the tables of ecFile, and defaults are announced") {
  write_triangle(kUnit111);
  const std::string keys = "rc = 3 ecFile = \"metal\" TempK = 300 pressure = 5e9";
  for (const char* name : {"metal.c12.dat", "metal.c44.dat"})
    write(name, "0 0 1\n0 1 1\n900 0 1\n900 1 1\n");
  const Run found = under_control(keys);
  CHECK(is_quiet(found));
  CHECK_CONTAINS(found.log, "material isotropic, mu 9.7e+10, nu 0.25\n");  // C11 is 2.85 Mbar.
  CHECK_CONTAINS(under_control(edited(keys, "300", "700")).log, "does not cover TempK = 700");

  const Run missing = under_control(edited(keys, "metal", "absent"));
  CHECK_CONTAINS(missing.log, "warning: run.ctrl:1: ecFile is left out");
  CHECK_CONTAINS(missing.log, "default for tantalum, shearModulus = 64884240000 and pois = 0.33");
  CHECK(is_quiet(under_control("rc = 3", "--mu 1 --nu 0.3")));
}

TEST_CASE_FIXTURE(Reading, "the core energy of ParaDiS's anisotropic build is a pure number") {
  write_triangle(kUnit111);
  const std::string copper =
      "C11 = 16.84e10 C12 = 12.14e10 C44 = 7.54e10 rc = 6 shearModulus = 54.64e9\n";
  for (const char* kernel : {"--kernel anisotropic --tol 1e-2", "--kernel isotropic"}) {
    CHECK(relative_difference(under_control(copper + "Ecore = 4.094345", kernel).numbers(3),
                              under_control(copper, kernel).numbers(3)) < 1e-6);
  }
}

TEST_CASE_FIXTURE(Reading, "the summary states the box, the material, the core and the load") {
  const Run run =
      command("forces junction.data --control junction.ctrl --kernel isotropic --tol 1e-2");
  CHECK(run.status == 0);
  CHECK_CONTAINS(run.log, "--surfaces z would add the image forces");
  CHECK(run.log.find("warning") == run.log.rfind("warning"));  // and there is no other
  CHECK_CONTAINS(
      run.log,
      "periodic along xy; ParaDiS data\nbox      sides 100,80,60 from -50,-40,-30\n"
      "material isotropic, mu 5.46e+10, nu 0.324\ncore     radius 2.5, energy 1.39858e+10\n"
      "load     applied stress 1e+08,0,-2e+07,0,0,5e+06 (xx,yy,zz,yz,xz,xy)\n");
}

TEST_CASE_FIXTURE(Reading,
                  "the load of an ExaDiS restart is a warning with the option that applies it") {
  write("loaded.exadis",
        "extstress 0 0 0 1e8 0 0\npbc 0 0 0\nH 400 0 0 0 400 0 0 0 400\norigin 0 0 0\n"
        "Nnodes 2\n0 0 0 -50 7\n1 0 0 50 7\nNsegs 1\n0 1 1 0 0 0 1 0\n");
  const std::string option = "--applied-stress 0,0,0,0,0,1e+08";
  CHECK_CONTAINS(command("forces loaded.exadis" + kMaterial).log,
                 "loaded.exadis:1: extstress is not applied; for that, pass " + option);
  const Run loaded = command("forces loaded.exadis" + kMaterial + option);
  CHECK(is_quiet(loaded));
  CHECK(relative_difference(loaded.numbers(3), {5e9, 0, 0, 5e9, 0, 0}) < 1e-9);
}

TEST_CASE_FIXTURE(Reading, "unknown columns get a warning, and ddforce's own results are refused") {
  write("other.csv",
        edited(read("junction.csv"), "x1,y1,z1,x2,y2,z2,bx,by,bz", "b1,b2,b3,xs,ys,zs,xe,ye,ze"));
  CHECK_CONTAINS(command("forces other.csv" + kMaterial).log, "warning: other.csv:1: the header");
  for (const std::string name : {"stress.txt", "stress.csv", "stress.vtk"}) {
    REQUIRE(command(text("stress junction.csv --grid 2,2,1 -o ", name, kMaterial)).status == 0);
    const Run run = command(text("forces ", name, kMaterial));
    CHECK(run.status == 2);
    CHECK_CONTAINS(run.log.substr(run.log.find(name)), "ddforce");
  }
  CHECK(is_quiet(command("stress junction.csv --points stress.csv" + kMaterial)));
}

TEST_CASE_FIXTURE(Reading, "PyDiS's unit cell is no box, so a grid covers the nodes") {
  write("no-cell.json", edited(edited(read("junction.json"),
                                      "[[100.0, 10.0, 0.0], [0.0, 80.0, 0.0], [0.0, 0.0, 60.0]]",
                                      "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]"),
                               "true, true", "false, false"));
  CHECK(command("stress no-cell.json --grid 2,1,1" + kMaterial).numbers(9) ==
        command("stress junction.csv --grid 2,1,1" + kMaterial).numbers(9));
}

TEST_CASE_FIXTURE(Reading, "OVITO's edge along +z with b along -x is compressed at y > 0") {
  write("edge.ca",
        "CA_FILE_VERSION 6\nSIMULATION_CELL_MATRIX\n90 0 0\n0 90 0\n0 0 21\nPBC_FLAGS 0 0 "
        "1\nCLUSTERS 1\n"
        "CLUSTER 1\nEND_CLUSTER\nDISLOCATIONS 1\n0\n-2.477 0 0\n1\n2\n0 0 -4\n0 0 "
        "17\nDISLOCATION_JUNCTIONS\n0 0\n1 0\n");
  write("edge.vtk",
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 double\n"
        "0 0 17 0 0 21 0 0 0 0 0 17\nCELLS 2 6\n2 0 1\n2 2 3\nCELL_TYPES 2\n4 4\nCELL_DATA 2\n"
        "SCALARS dislocation_index int\nLOOKUP_TABLE default\n0 0\nVECTORS burgers_vector_world "
        "double\n-2.477 0 0 -2.477 0 0\n");
  write("point.txt", "0 20 5\n");
  const double classical = -2.477 / (2 * std::numbers::pi * 0.7 * 20);  // -0.028
  for (const char* name : {"edge.ca", "edge.vtk"}) {
    const Run run =
        command(text("stress ", name, " --points point.txt --mu 1 --nu 0.3 --core-radius 0.1"));
    CHECK(run.numbers(6)[0] / classical == doctest::Approx(1).epsilon(1e-3));
  }
}

TEST_CASE_FIXTURE(Reading, "links may be named, and are never written over") {
  write("other.txt", read("junction_links.txt"));
  CHECK(command("forces junction_rn.txt --links other.txt" + kMaterial).numbers(3) ==
        command("forces junction.csv" + kMaterial).numbers(3));
  CHECK(command("forces junction_rn.txt --links other.txt -o other.txt" + kMaterial).status == 2);
  CHECK(command("forces junction_rn.txt -o junction_links.txt" + kMaterial).status == 2);
}

TEST_CASE_FIXTURE(Reading, "a format that cannot hold the result is refused before the run") {
  CHECK_CONTAINS(command("forces junction.data -o forces.vti" + kMaterial).log,
                 "hold only a --grid");
  CHECK_CONTAINS(command("stress junction.exadis --grid 1,1,1 -o s.vti" + kMaterial).log,
                 "write vts");
}

}  // namespace
}  // namespace ddforce::tools
