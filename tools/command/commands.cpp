// The subcommands, their options and their help.

#include "tools/command/commands.hpp"

namespace ddforce::tools {
namespace {

OptionGroup material_options() {
  return {
      "Material and load",
      {{"mu", "M", "Shear modulus. With --nu it selects the kernel isotropic."},
       {"nu", "N", "Poisson's ratio, between -1 and 0.5."},
       {"stiffness", "LIST",
        "Selects the kernel anisotropic: 3 values (C11,C12,C44), 5 (C11,C12,C13,C33,C44 with c "
        "along z), 21 (upper triangle by rows) or 36."},
       {"core-radius", "A", "Core radius, above zero. Required."},
       {"core-energy", "E", "Adds the core force or energy, for this energy per length and b^2."},
       {"applied-stress", "LIST", "Adds a uniform stress: xx,yy,zz,yz,xz,xy."},
       {"control", "FILE",
        "Takes all of these, and the periodic axes, from a ParaDiS control file. Options given "
        "beside it win."}}};
}

OptionGroup box_options() {
  return {"Network and box",
          {{"periodic", "AXES",
            "xyz, a subset such as xy or z, or none. Default: as the file says; xyz for ParaDiS "
            "files and with --cell."},
           {"surfaces", "FACES",
            "Free surfaces: z for both faces along the third edge, z+ for the upper and z- for the "
            "lower; likewise x and y. The two other axes must be periodic."},
           {"cell", "LIST",
            "Nine values, three edge vectors in turn. Replaces the file's box and keeps its "
            "origin."},
           {"as-written", "",
            "Each segment runs straight to its second end, however long, and not to that end's "
            "nearest periodic image."},
           {"links", "FILE", "DDLab's links, where NETWORK holds its rn."}}};
}

OptionGroup method_options() {
  return {
      "Method",
      {{"tol", "T", "Bound on the relative error of the result. Default: 1e-4."},
       {"method", "NAME", "One of `ddforce plugins`. Default: auto, the fastest that meets --tol."},
       {"kernel", "NAME", "One of `ddforce plugins`. Default: as the material says."},
       {"order", "P", "Overrides the expansion order that --tol would choose."},
       {"depth", "D", "Overrides the tree depth: 2^D cells along a cubic box."},
       {"threads", "N",
        "Threads of each rank. Default: OMP_NUM_THREADS, else its share of the CPUs."}}};
}

OptionGroup library_options() {
  return {"Library",
          {{"set", "NAME=VALUE",
            "Any option of the library or of a plugin; `ddforce plugins` lists them. May be "
            "repeated."},
           {"plugin", "FILE", "Loads a plugin from this file. May be repeated."}}};
}

OptionGroup result_options() {
  return {"Output",
          {{"output,o", "FILE", "Default: standard output."},
           {"format", "NAME",
            "text, csv, vtk, or for OVITO vtp, vti or vts. Default: as the output's name ends, "
            "else text."},
           {"report", "FILE", "Writes the settings, choices and timings as JSON."},
           {"repeat", "N", "For timing: hands the network over and evaluates it N times."}}};
}

OptionGroup check_options() {
  return {"Error estimate (forces)",
          {{"check", "", "Estimates the achieved error from a more accurate sum at some nodes."},
           {"check-samples", "N", "The size of that sample. Default: 64."}}};
}

OptionGroup point_options() {
  return {"Points (stress, gradient)",
          {{"points", "FILE", "A table with rows of x y z."},
           {"grid", "NX,NY,NZ", "The centres of a grid of cells over the box; x varies fastest."}}};
}

OptionGroup sample_options() {
  return {"Sample network",
          {{"segments", "N", "Exactly this many. Without --cell the box grows to match."},
           {"seed", "S", "Default: 1."},
           {"cell", "LIST", "The box: a cube's side, three sides, or three edge vectors in turn."},
           {"periodic", "AXES", "The axes that lines may wind around. Default: xyz."},
           {"output,o", "FILE", "Default: standard output."}}};
}

OptionGroup general_options() {
  return {"General",
          {{"verbose,v", "", "Also shows the library's log, and all counts and timings."},
           {"quiet,q", "", "Shows only warnings and errors."},
           {"no-mpi", "", "Runs on its own, even under an MPI launcher."},
           {"help,h", "", "Shows the help of a command."}}};
}

constexpr const char* kNetworkHelp =
    "NETWORK is a ParaDiS data file, an ExaDiS restart, OpenDiS JSON, a CA file of OVITO, a VTK\n"
    "export of OVITO or OpenDiS, DDLab's rn and links, or a table with rows of\n"
    "x1 y1 z1 x2 y2 z2 bx by bz; the content tells which. Any consistent units will do.\n";

}  // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all{
      {"forces",
       "NETWORK [options]",
       "the force on every node",
       text(kNetworkHelp, "The output has a row `tag x y z fx fy fz` for each node.\n"),
       1,
       1,
       {material_options(), box_options(), method_options(), library_options(), result_options(),
        check_options(), general_options()},
       run_forces},
      {"stress",
       "NETWORK (--points FILE | --grid NX,NY,NZ) [options]",
       "the stress at points",
       text(kNetworkHelp, "The output has a row `x y z sxx syy szz syz sxz sxy` for each point.\n"),
       1,
       1,
       {point_options(), material_options(), box_options(), method_options(), library_options(),
        result_options(), general_options()},
       run_stress},
      {"gradient",
       "NETWORK (--points FILE | --grid NX,NY,NZ) [options]",
       "the elastic displacement gradient at points: strain and lattice rotation",
       text(kNetworkHelp,
            "The output has a row of `x y z` and du_i/dx_j by rows for each point.\n"),
       1,
       1,
       {point_options(), material_options(), box_options(), method_options(), library_options(),
        result_options(), general_options()},
       run_gradient},
      {"energy",
       "NETWORK [options]",
       "the elastic and the core energy of the network, or of one periodic cell",
       text(kNetworkHelp,
            "The output has the rows `elastic`, `core` and `total`, as text or CSV.\n"),
       1,
       1,
       {material_options(), box_options(), method_options(), library_options(), result_options(),
        general_options()},
       run_energy},
      {"generate",
       "(loops | single-loop | lines | cluster) [options]",
       "a seeded sample network, as a ParaDiS data file",
       "  loops        210 loops of 14 segments in a cube of 4000 b, as in Chen et al.\n"
       "  single-loop  their triangle, inside one of 4 x 4 x 4 cells\n"
       "  lines        wavy lines that close through the periodic faces; 8000 segments\n"
       "  cluster      a dense ball of small loops among a few large ones; 8000 segments\n",
       1,
       1,
       {sample_options(), general_options()},
       run_generate},
      {"tables",
       "(build [NETWORK] | list | verify | clear) [options]",
       "manages the cache of precomputed tables",
       "  build   computes and stores the tables that `forces` would need with the same options;\n"
       "          without NETWORK, for a sample of --segments loops in --cell\n"
       "  list    shows the path, size and key of each table\n"
       "  verify  reads every table in full, and fails if one is damaged\n"
       "  clear   deletes the tables\n\n"
       "Evaluations fill the cache by themselves. It lies in --set cache_dir=FOLDER, else in\n"
       "DDFORCE_CACHE_DIR, else in the user's cache folder.\n",
       1,
       2,
       {material_options(),
        box_options(),
        method_options(),
        library_options(),
        {"Without NETWORK", {{"segments", "N", "The size of the sample. Default: 2940."}}},
        general_options()},
       run_tables},
      {"plugins",
       "[options]",
       "the methods and kernels found, and every option for --set",
       "Plugins are sought in --set plugin_path=FOLDERS, in DDFORCE_PLUGIN_PATH, and beside the\n"
       "library.\n",
       0,
       0,
       {library_options(), general_options()},
       run_plugins}};
  return all;
}

std::string Command::help() const {
  return text("Usage: ddforce ", name, " ", usage, "\n\n", name, ": ", purpose, ".\n\n", details,
              describe(options));
}

std::string overview() {
  std::string help =
      "Elastic forces on dislocation segments, by Ewald sums and multipole methods.\n\nUsage:\n";
  for (const Command& command : commands()) {
    help += text("  ddforce ", command.name, " ", command.usage, "\n      ", command.purpose, "\n");
  }
  return text(
      help, "  ddforce COMMAND --help\n  ddforce --version\n\nExamples:\n",
      "  ddforce generate lines -o lines.data\n"
      "  ddforce forces lines.data --mu 65e9 --nu 0.33 --core-radius 2 --check -o forces.txt\n"
      "  ddforce stress rs0001.data --control rs0001.ctrl --grid 32,32,32 -o stress.vtk\n"
      "  mpirun -n 4 ddforce forces lines.data --stiffness 168e9,121e9,75e9 --core-radius 2\n\n",
      kNetworkHelp,
      describe({material_options(), box_options(), method_options(), library_options(),
                point_options(), result_options(), check_options(), general_options()}),
      "\nExit status: 0 done; 2 the input or the options are wrong; 1 anything else.\n");
}

}  // namespace ddforce::tools
