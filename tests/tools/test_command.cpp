#include <numbers>

#include "tests/tools/shell.hpp"
#include "tools/formats/control.hpp"

namespace ddforce::tools {
namespace {

TEST_CASE_FIXTURE(Shell, "every format gives the same forces, in a row for each node") {
  const std::string options = kMaterial + "--periodic none --tol 1e-9";
  const Run data = command("forces junction.data" + options);
  CHECK_CONTAINS(data.out, "# tag x y z fx fy fz\n0,0 -20 5.5 0 ");
  CHECK_CONTAINS(data.log, "5 nodes, 4 segments, not periodic");
  CHECK(data.numbers(3).size() == 15);
  for (const std::string input :
       {"junction.exadis", "junction.json", "junction.csv", "- <junction.csv"}) {
    // A table has no box to take the origin from, so its rounding differs.
    CHECK(relative_difference(command(text("forces ", input, options)).numbers(3),
                              data.numbers(3)) < 1e-9);
  }
  CHECK(command("forces junction.data --repeat 3" + options).numbers(3) == data.numbers(3));
  CHECK(command("forces junction.data --quiet" + options).log.empty());
}

TEST_CASE_FIXTURE(Shell, "free surfaces open their axis, and a line may end on them") {
  write("threading.data",
        "dataFileVersion = 5 minCoordinates = [0 0 0] maxCoordinates = [100 80 60] nodeCount = 3\n"
        "nodalData =\n"
        "0,0 10 10 0.002 1 0\n0,1 0 0 1\n0 0 0\n"
        "0,1 30 20 25 2 0\n0,0 0 0 -1\n0 0 0\n0,2 0 0 1\n0 0 0\n"
        "0,2 40 10 60 1 0\n0,1 0 0 -1\n0 0 0\n");
  const std::string film = "threading.data --tol 1e-2" + kMaterial;
  const Run both = command("forces " + film + "--surfaces z");
  CHECK_CONTAINS(both.log, "periodic along xy");
  CHECK_CONTAINS(both.log, "free surfaces z");
  CHECK(relative_difference(both.numbers(3),
                            command("forces " + film + "--periodic xy").numbers(3)) > 0.1);
  CHECK(both.log.find("not conserved") == std::string::npos);
  CHECK_CONTAINS(command("forces " + film + "--surfaces z+").log, "not conserved");
  CHECK(both.log.find("cut its lines") == std::string::npos);
  write("wrapped.txt", "10 10 58  14 12 3  0 0 1\n");
  const std::string wrapped = "forces wrapped.txt --cell 100,0,0,0,80,0,0,0,60 --tol 1e-2";
  CHECK_CONTAINS(command(wrapped + kMaterial + "--surfaces z").log, "cut its lines");

  const Run wire = command("forces " + film + "--surfaces z --periodic x");
  CHECK(wire.status == 2);
  CHECK_CONTAINS(wire.log, "y is open");
  CHECK(command("forces " + film + "--surfaces top").status == 2);
  CHECK(command("energy " + film + "--surfaces z").status == 2);

  write("film.ctrl", "rc = 2.5 zBoundType = 1\n");
  const std::string controlled = "forces junction.data --control film.ctrl --tol 1e-2";
  CHECK_CONTAINS(command(controlled).log, "--surfaces z would add");
  CHECK(command(controlled + " --surfaces z").log.find("would add") == std::string::npos);
}

TEST_CASE_FIXTURE(Shell, "the box comes from the file unless options replace it") {
  const auto forces = [this](const std::string& input) {
    return command("forces " + input + kMaterial + "--tol 1e-3").numbers(3);
  };
  const std::string sheared = " --cell 100,0,0,10,80,0,0,0,60 --periodic yx";
  CHECK(forces("junction.data" + sheared) == forces("junction.exadis"));
  CHECK(relative_difference(forces("junction.csv" + sheared), forces("junction.json")) < 2e-3);
  CHECK(relative_difference(forces("junction.data"), forces("junction.data --periodic none")) >
        0.1);
}

TEST_CASE_FIXTURE(Shell,
                  "the stress near a long screw is the closed form, plus the applied stress") {
  write("screw.txt", "0 0 -1e6  0 0 1e6  0 0 1\n");
  write("point.txt", "x;y;z\n3,0;0;0\n");
  const double rho_squared = 3 * 3 + 1;
  const double syz = 100 / (2 * std::numbers::pi) * 3 / rho_squared * (1 + 1 / rho_squared);
  const Run run = command(
      "stress screw.txt --points point.txt --mu 100 --nu -.2 --core-radius 1 "
      "--applied-stress -1,-2,-3,0,-5,-6e0");
  CHECK(relative_difference(run.numbers(6), {-1, -2, -3, syz, -5, -6}) < 1e-4);
}

TEST_CASE_FIXTURE(Shell, "the energy of a screw segment has three rows, as text, CSV and JSON") {
  write("screw.txt", "0 0 0  0 0 1000  0 0 1\n");
  const std::string energy = "energy screw.txt --mu 100 --nu 0 --core-radius 1 --core-energy 2 ";
  const double elastic =
      100 / (4 * std::numbers::pi) * (1000 * std::asinh(1000) - 1.5 * (std::hypot(1000, 1) - 1));
  const Run run = command(energy);
  CHECK(relative_difference(run.numbers(1), {elastic, 2000, elastic + 2000}) < 1e-4);
  CHECK_CONTAINS(run.out, "\nelastic ");
  CHECK_CONTAINS(command(energy + "--format csv").out, "\ncore,2000\ntotal,");
  CHECK_CONTAINS(command(energy + "-o energy.txt --report -").out, "\"core\": 2000.0");
  CHECK(command(energy + "-o energy.vtk").status == 2);
  CHECK_CONTAINS(command(energy + "--cell 9,0,0,0,9,0,0,0,3000 --periodic z").log, "diverges");
}

TEST_CASE_FIXTURE(Shell, "a grid is the centres of cells, with x fastest") {
  write("centres.txt", "-25 -20 0\n25 -20 0\n-25 20 0\n25 20 0\n");
  const std::string stress = "stress junction.data --periodic none" + kMaterial;
  CHECK(command(stress + "--grid 2,2,1").numbers(9) ==
        command(stress + "--points centres.txt").numbers(9));
}

TEST_CASE_FIXTURE(Shell, "a control file stands for its options, and those beside it win") {
  const std::string forces = "forces junction.data --tol 1e-3 --threads 1 ";
  const auto spelt_out = [&](double core_radius, const std::string& material, double mu = 5.46e10) {
    return command(text(forces, material, " --applied-stress 1e8,0,-2e7,0,0,5e6 --core-radius ",
                        core_radius, " --core-energy ", default_core_energy(mu, core_radius)))
        .numbers(3);
  };
  const Run plain = command(forces + "--control junction.ctrl");
  CHECK_CONTAINS(plain.log, "used only with --kernel anisotropic");
  CHECK(plain.numbers(3) == spelt_out(2.5, "--mu 5.46e10 --nu 0.324 --periodic xy"));
  CHECK(command(forces + "--control junction.ctrl --set nu=0.2 --core-radius 4 --periodic none")
            .numbers(3) == spelt_out(4, "--mu 5.46e10 --nu 0.2 --periodic none"));
  CHECK(
      command(forces + "--control junction.ctrl --kernel anisotropic --periodic none").numbers(3) ==
      spelt_out(2.5, "--stiffness 168.4e9,121.4e9,75.4e9 --periodic none", 5.464e10));
}

TEST_CASE_FIXTURE(Shell, "a generated network runs, with its error checked and a report written") {
  REQUIRE(command("generate loops --segments 280 --seed 4 -o loops.data").status == 0);
  const Run run = command(
      "forces loops.data --periodic none --tol 1e-3 --check -o forces.csv "
      "--report report.json" +
      kMaterial);
  CHECK(run.status == 0);
  CHECK(run.out.empty());
  CHECK_CONTAINS(run.log, "estimated from a sample of nodes");
  CHECK(run.log.find("warning") == std::string::npos);
  CHECK(run.log.find('\r') == std::string::npos);  // No progress bar without a terminal.
  CHECK(split(read("forces.csv"), '\n').size() == 282);
  for (const char* entry : {"\"segments\": 280", "\"tol\": 0.001", "\"kernel\": \"isotropic\"",
                            "\"total\": ", "\"estimated_error\": "}) {
    CHECK_CONTAINS(read("report.json"), entry);
  }
  CHECK(command("forces loops.data --periodic none --format vtk" + kMaterial)
            .out.starts_with("# vtk"));
}

TEST_CASE_FIXTURE(Shell, "tables are built, listed, verified and cleared") {
  const std::string cache = " --set cache_dir=cache";
  REQUIRE(command("tables build --method chebyshev --order 3 --depth 2 --tol 0.1 --segments 140" +
                  kMaterial + cache)
              .status == 0);
  const std::string listing = command("tables list" + cache).out;
  REQUIRE_FALSE(listing.empty());
  CHECK(command("tables verify" + cache).status == 0);

  REQUIRE(run("echo damage >'" + listing.substr(0, listing.find('\t')) + "'").status == 0);
  const Run damaged = command("tables verify" + cache);
  CHECK(damaged.status == 1);
  CHECK_CONTAINS(damaged.log, "damaged tables: 1 of");
  CHECK(command("tables clear" + cache).status == 0);
  CHECK(command("tables list" + cache).out.empty());
}

TEST_CASE_FIXTURE(Shell, "help, version and plugins describe what there is") {
  for (const char* word : {"forces", "stress", "tables", "generate", "--core-radius", "--grid"}) {
    CHECK_CONTAINS(command("--help").out, word);
  }
  CHECK_CONTAINS(command("generate --help").out, "--seed");
  CHECK(command("--version").out.starts_with("ddforce "));
  for (const char* word : {"  direct ", "  isotropic ", "    mu ", "    cache_dir ", "baseline"}) {
    CHECK_CONTAINS(command("plugins").out, word);
  }
}

}  // namespace
}  // namespace ddforce::tools
