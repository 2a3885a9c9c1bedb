# Compiler settings shared by every target, and the layout of the build tree.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_STANDARD 99)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's compile time goes to the standard headers, so several are compiled as one.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 18)
endif()

# As in an installed tree, the library finds its plugins in the folder ddforce beside it.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(DDFORCE_PLUGIN_DIRECTORY ${PROJECT_BINARY_DIR}/lib/ddforce)

add_library(ddforce_settings INTERFACE)
target_include_directories(ddforce_settings INTERFACE
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/capi/include ${PROJECT_SOURCE_DIR}/core/include)
# The two floating-point flags let a * b + c fuse and sqrt vectorise; NaN and infinity keep working.
target_compile_options(ddforce_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=fast -fno-math-errno
  $<$<BOOL:${DDFORCE_WARNINGS_AS_ERRORS}>:-Werror>)
# On aarch64 GCC remarks on a change to its ABI in version 10, which concerns no exported function.
target_compile_options(ddforce_settings INTERFACE
  $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},aarch64>:-Wno-psabi>)
# A library of which only the headers are used is not loaded into the host.
target_link_options(ddforce_settings INTERFACE LINKER:--as-needed)
