// Finds out which MPI this process has loaded, and loads the module that was compiled for it.
//
// MPI libraries fall into families that share a binary interface: "openmpi", and "mpich", which
// includes Intel MPI, MVAPICH and Cray MPICH. Any other library is of the family "other". A module
// is named after its family, so one that does not fit is never loaded.
#pragma once

#include <string>

#include "core/parallel/mpi/module.hpp"

namespace ddforce::mpi {

/// The module for the MPI of this process, from the folder `mpi` beside the plugins. Throws if the
/// process has no MPI, or one for which no module was built. A module is never unloaded.
const Module& load_module();

bool has_module(const std::string& family);
/// "this ddforce was built for Open MPI and MPICH", or "... without MPI".
std::string describe_modules();

}  // namespace ddforce::mpi
