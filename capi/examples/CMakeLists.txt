# The examples are a project of their own, built against an installed ddforce:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && ctest --test-dir build
# Each checks its result, and exits with 1 if it is wrong.
cmake_minimum_required(VERSION 3.22)
project(ddforce_examples C)
enable_testing()

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
endif()
find_package(ddforce 0.1 REQUIRED)
find_package(MPI COMPONENTS C)

add_executable(shrinking_loop shrinking_loop.c)
target_link_libraries(shrinking_loop PRIVATE ddforce::ddforce m)
add_test(NAME shrinking_loop COMMAND shrinking_loop)

if(CMAKE_Fortran_COMPILER)
  add_executable(screw_dipole screw_dipole.f90)
  target_link_libraries(screw_dipole PRIVATE ddforce::fortran)
  add_test(NAME screw_dipole COMMAND screw_dipole)
endif()

if(MPI_FOUND)
  add_executable(loops_on_ranks loops_on_ranks.c)
  target_link_libraries(loops_on_ranks PRIVATE ddforce::ddforce MPI::MPI_C m)
  add_test(NAME loops_on_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:loops_on_ranks>)
endif()

foreach(plugin textbook lattice)
  add_library(${plugin} MODULE plugins/${plugin}.c)
  set_target_properties(${plugin} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY plugins)
  target_link_libraries(${plugin} PRIVATE ddforce::plugin m)
endforeach()
