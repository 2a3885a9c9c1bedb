# Adds ddforce's adapter to a build of ExaDiS, whose source stays as it is:
#
#   cmake -DCMAKE_PROJECT_ExaDiS_INCLUDE=<this file> ...
#
# The Python module then holds the adapter too. A program in C++ links the target ddforce::exadis.
if(CMAKE_VERSION VERSION_LESS 3.19)
  message(FATAL_ERROR "ddforce's adapter for ExaDiS needs CMake 3.19 or later")
endif()

find_package(ddforce 0.2 REQUIRED CONFIG HINTS "${CMAKE_CURRENT_LIST_DIR}/../../..")
add_library(ddforce_exadis STATIC
  "${CMAKE_CURRENT_LIST_DIR}/network_forces.cpp" "${CMAKE_CURRENT_LIST_DIR}/subcycling.cpp")
add_library(ddforce::exadis ALIAS ddforce_exadis)
set_target_properties(ddforce_exadis PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(ddforce_exadis PUBLIC cxx_std_17)
target_link_libraries(ddforce_exadis PUBLIC ddforce::ddforce)
# Through the parent, as in <exadis/force.hpp>, so that no header of ExaDiS is hidden.
target_include_directories(ddforce_exadis INTERFACE "${CMAKE_CURRENT_LIST_DIR}/..")

# This runs once ExaDiS has found Kokkos and made its targets.
function(ddforce_join_exadis)
  set(gpus ${Kokkos_DEVICES})
  foreach(gpu CUDA HIP SYCL OPENMPTARGET OPENACC)
    if(Kokkos_ENABLE_${gpu} OR gpu IN_LIST gpus)
      message(FATAL_ERROR "ddforce runs on CPUs, and this ExaDiS is for ${gpu}. Its kernels could "
                          "not call ddforce: use the Serial or the OpenMP back end of Kokkos.")
    endif()
  endforeach()
  if(TARGET pyexadis)
    # Only our own source gets new flags, so an existing build is not compiled again.
    set(source "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/python_module.cpp")
    get_target_property(headers ddforce::ddforce INTERFACE_INCLUDE_DIRECTORIES)
    set_property(SOURCE "${source}" TARGET_DIRECTORY pyexadis PROPERTY INCLUDE_DIRECTORIES ${headers})
    target_sources(pyexadis PRIVATE "${source}")
    target_link_libraries(pyexadis PRIVATE
      $<TARGET_FILE:ddforce_exadis> $<TARGET_FILE:ddforce::ddforce>)
    add_dependencies(pyexadis ddforce_exadis)
  endif()
endfunction()
cmake_language(DEFER CALL ddforce_join_exadis)
