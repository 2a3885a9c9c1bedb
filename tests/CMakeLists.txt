find_package(doctest REQUIRED)

add_compile_options(${DDFORCE_ARITHMETIC_OPTIONS})

add_library(ddforce_test_main STATIC support/main.cpp)
target_link_libraries(ddforce_test_main PUBLIC doctest::doctest ddforce_settings)
target_compile_definitions(ddforce_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# Tests spend their time in the library, so their own code is compiled for a quick build.
target_compile_options(ddforce_test_main PUBLIC $<IF:$<CONFIG:Release>,-O1,-O0>)

set(DDFORCE_TEST_CACHE ${CMAKE_CURRENT_BINARY_DIR}/cache CACHE PATH
    "Where the tests keep their tables; they never touch the user's")
set(DDFORCE_TEST_ENVIRONMENT DDFORCE_CACHE_DIR=${DDFORCE_TEST_CACHE} OMP_WAIT_POLICY=passive)

# The MPIs that the tests can start ranks with.
set(DDFORCE_LAUNCHABLE_FAMILIES "")
foreach(family IN LISTS DDFORCE_MPI_FAMILIES)
  if(DDFORCE_MPI_${family}_LAUNCHER)
    list(APPEND DDFORCE_LAUNCHABLE_FAMILIES ${family})
  endif()
endforeach()

# ddforce_add_test(<name> SOURCES <files> [LIBRARIES <targets>]) builds and registers test_<name>.
function(ddforce_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${test_SOURCES})
  target_link_libraries(test_${name} PRIVATE ddforce_test_main ${test_LIBRARIES})
  set_target_properties(test_${name} PROPERTIES
    UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}" TIMEOUT 600)
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt plugins/*/CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
