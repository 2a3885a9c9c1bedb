# The target ddforce_fftw. FFTW is under the GPL, so only plugins link it.
#
# A host may have an FFTW of its own, or MKL's functions of the same names. So each plugin takes a
# private copy from the system's static archives, which the host can neither replace nor disturb.
# Where those are missing, or cannot go into a shared object, plugins use the shared libraries; see
# plugins/support/fftw/fftw.hpp.

include(CheckCSourceCompiles)
include(CMakePushCheckState)

option(DDFORCE_PRIVATE_FFTW "Link FFTW's static archives into the plugins, if they are found" ON)

pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3 fftw3f)
foreach(name fftw3 fftw3f)
  # From the same installation as the header.
  find_library(DDFORCE_${name}_ARCHIVE lib${name}.a
               PATHS ${FFTW_${name}_LIBDIR} ${FFTW_LIBRARY_DIRS} NO_DEFAULT_PATH)
  find_library(DDFORCE_${name}_THREADS ${name}_threads HINTS ${FFTW_LIBRARY_DIRS})
endforeach()
set(archives ${DDFORCE_fftw3_ARCHIVE} ${DDFORCE_fftw3f_ARCHIVE} m)

if(DDFORCE_PRIVATE_FFTW AND DDFORCE_fftw3_ARCHIVE AND DDFORCE_fftw3f_ARCHIVE)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_FLAGS -fPIC)
  set(CMAKE_REQUIRED_INCLUDES ${FFTW_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${archives})
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:--exclude-libs,ALL)
  check_c_source_compiles([[
    #include <fftw3.h>
    int main(void) { return fftw_plan_dft_1d(1, 0, 0, 1, 0) && fftwf_plan_dft_1d(1, 0, 0, 1, 0); }
    ]] DDFORCE_FFTW_ARCHIVES_LINK)
  cmake_pop_check_state()
endif()

# The threads libraries hold the lock of the shared planner.
add_library(ddforce_shared_fftw INTERFACE)
target_link_libraries(ddforce_shared_fftw INTERFACE
  ${DDFORCE_fftw3_THREADS} ${DDFORCE_fftw3f_THREADS} PkgConfig::FFTW ${CMAKE_DL_LIBS})

add_library(ddforce_fftw INTERFACE)
if(DDFORCE_PRIVATE_FFTW AND DDFORCE_FFTW_ARCHIVES_LINK)
  set(DDFORCE_FFTW_IS_PRIVATE ON)
  target_include_directories(ddforce_fftw SYSTEM INTERFACE ${FFTW_INCLUDE_DIRS})
  target_compile_definitions(ddforce_fftw INTERFACE DDFORCE_FFTW_IS_PRIVATE)
  target_link_libraries(ddforce_fftw INTERFACE ${archives})
else()
  set(DDFORCE_FFTW_IS_PRIVATE OFF)
  message(STATUS "The plugins will use FFTW's shared libraries")
  target_link_libraries(ddforce_fftw INTERFACE ddforce_shared_fftw)
endif()
# FFTW's planner keeps memory and pointers into its code, so a plugin that has it is never unloaded.
target_link_options(ddforce_fftw INTERFACE LINKER:-z,nodelete)
