# Finds the MPIs to build modules for; core/parallel/mpi/module.hpp says what a module is.
#
# One is the MPI that FindMPI finds, which MPI_C_COMPILER chooses. The others are those of Open MPI
# and MPICH that pkg-config knows. DDFORCE_MPI_FAMILIES lists their families, and each has
#   ddforce_mpi_<family>_headers   a target for compiling against it
#   DDFORCE_MPI_<family>_LIBRARY   its library
#   DDFORCE_MPI_<family>_LAUNCHER  its mpiexec, for the tests

set(DDFORCE_MPI_FAMILIES "")
if(NOT DDFORCE_WITH_MPI)
  return()
endif()

function(ddforce_add_mpi family include_folders libraries launcher)
  list(FILTER libraries INCLUDE REGEX "/lib[^/]*mpi[^/]*\\.so[.0-9]*$")
  if(NOT libraries)
    message(WARNING "No module is built for the MPI '${family}': it has no shared library")
    return()
  endif()
  list(GET libraries 0 library)
  add_library(ddforce_mpi_${family}_headers INTERFACE)
  target_include_directories(ddforce_mpi_${family}_headers SYSTEM INTERFACE ${include_folders})
  target_compile_definitions(ddforce_mpi_${family}_headers INTERFACE
    OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  set(DDFORCE_MPI_FAMILIES ${DDFORCE_MPI_FAMILIES} ${family} PARENT_SCOPE)
  set(DDFORCE_MPI_${family}_LIBRARY ${library} PARENT_SCOPE)
  set(DDFORCE_MPI_${family}_LAUNCHER ${launcher} PARENT_SCOPE)
endfunction()

# A family is known by a symbol of its binary interface, as in core/parallel/mpi/loader.cpp.
function(ddforce_family_of_found_mpi result)
  include(CheckSymbolExists)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
  string(MAKE_C_IDENTIFIER "${MPI_C_COMPILER}" found) # the checks are cached
  check_symbol_exists(ompi_mpi_comm_world mpi.h DDFORCE_IS_OPENMPI_${found})
  check_symbol_exists(MPIR_Dup_fn mpi.h DDFORCE_IS_MPICH_${found})
  if(DDFORCE_IS_OPENMPI_${found})
    set(${result} openmpi PARENT_SCOPE)
  elseif(DDFORCE_IS_MPICH_${found})
    set(${result} mpich PARENT_SCOPE)
  else()
    set(${result} other PARENT_SCOPE)
  endif()
endfunction()

find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  ddforce_family_of_found_mpi(family)
  # Debian has the launchers of both, and its plain mpiexec may be the other's.
  cmake_path(GET MPI_C_COMPILER PARENT_PATH folder)
  find_program(DDFORCE_MPIEXEC_${family} mpiexec.${family} PATHS ${folder} NO_DEFAULT_PATH)
  set(launcher ${MPIEXEC_EXECUTABLE})
  if(DDFORCE_MPIEXEC_${family})
    set(launcher ${DDFORCE_MPIEXEC_${family}})
  endif()
  ddforce_add_mpi(${family} "${MPI_C_INCLUDE_DIRS}" "${MPI_C_LIBRARIES}" "${launcher}")
endif()

set(families openmpi mpich)
set(packages ompi-c mpich)
foreach(family package IN ZIP_LISTS families packages)
  if(NOT family IN_LIST DDFORCE_MPI_FAMILIES)
    pkg_check_modules(PC_${family} QUIET ${package})
    if(PC_${family}_FOUND)
      find_program(DDFORCE_MPIEXEC_${family} mpiexec.${family})
      ddforce_add_mpi(${family} "${PC_${family}_INCLUDE_DIRS}" "${PC_${family}_LINK_LIBRARIES}"
                      "${DDFORCE_MPIEXEC_${family}}")
    endif()
  endif()
endforeach()
message(STATUS "MPI modules: ${DDFORCE_MPI_FAMILIES}")
