# Everything comes from the system's packages.

find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options filesystem)
# Eigen's package takes a version to mean that release alone, and would refuse Eigen 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Expected Eigen 3.4 or later, found ${Eigen3_VERSION} in ${Eigen3_DIR}")
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(spdlog REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash>=0.8)
include(Fftw)

include(Mpi)

# The library compiles spdlog, fmt and xxHash in from their headers. If it called their shared
# libraries, the dynamic linker would give it the host's copies, which may be of other versions.
add_library(ddforce_private_libraries INTERFACE)
target_link_libraries(ddforce_private_libraries INTERFACE
  spdlog::spdlog_header_only PkgConfig::XXHASH)
target_compile_definitions(ddforce_private_libraries INTERFACE FMT_HEADER_ONLY=1 XXH_INLINE_ALL)

add_library(ddforce_simd INTERFACE)
target_link_libraries(ddforce_simd INTERFACE PkgConfig::HWY)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  # Vectorised files are compiled once, for NEON. SVE's vectors have no size, so they cannot be
  # members of structs. The last macro switches off Highway's dispatch at run time, with which it
  # would ask GCC for the cryptographic extension, which not every processor has.
  target_compile_definitions(ddforce_simd INTERFACE HWY_COMPILE_ONLY_STATIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)" TOOLCHAIN_MISS_SYS_AUXV_H)
else()
  # Vectorised files are compiled for AVX-512, AVX2 and the baseline.
  target_compile_definitions(ddforce_simd INTERFACE
    "HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR)")
endif()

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
