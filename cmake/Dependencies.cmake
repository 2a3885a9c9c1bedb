# Everything comes from the system's packages.

find_package(Boost 1.74 REQUIRED COMPONENTS program_options filesystem)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(spdlog REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash>=0.8)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3 fftw3f)
find_library(FFTW_THREADS_LIBRARY fftw3_threads HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
find_library(FFTWF_THREADS_LIBRARY fftw3f_threads HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)

if(DDFORCE_WITH_MPI)
  find_package(MPI COMPONENTS C)
endif()

# Vectorised files are compiled for AVX-512, AVX2 and the baseline, which is NEON on ARM.
add_library(ddforce_simd INTERFACE)
target_link_libraries(ddforce_simd INTERFACE PkgConfig::HWY)
target_compile_definitions(ddforce_simd INTERFACE
  "HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR)")

# FFTW is under the GPL, so only plugins link it. Its threads libraries hold the planner's lock.
add_library(ddforce_fftw INTERFACE)
target_link_libraries(ddforce_fftw INTERFACE
  ${FFTW_THREADS_LIBRARY} ${FFTWF_THREADS_LIBRARY} PkgConfig::FFTW)

# Sources that Highway includes once for each instruction set cannot be merged in a unity build.
function(ddforce_simd_sources target)
  if(ARGN)
    target_sources(${target} PRIVATE ${ARGN})
    target_link_libraries(${target} PRIVATE ddforce_simd)
  endif()
  if(ARGN AND NOT CMAKE_CXX_FLAGS MATCHES HWY_COMPILE_ONLY_STATIC)
    set_source_files_properties(${ARGN} PROPERTIES
      SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${DDFORCE_VECTORISED_OPTIONS}")
  endif()
endfunction()
