cmake_minimum_required(VERSION 3.22)
project(ddforce VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Fast elastic forces on dislocation segments")

option(DDFORCE_WITH_MPI "Share work among MPI ranks, if MPI is found" ON)
option(DDFORCE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DDFORCE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DDFORCE_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Settings)
include(Sanitize)
include(Dependencies)
include(AddPlugin)

foreach(folder core capi plugins tools)
  add_subdirectory(${folder})
endforeach()
include(Install)
if(DDFORCE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
