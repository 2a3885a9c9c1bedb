ddforce_add_test(core
  SOURCES lattice_test.cpp layers_test.cpp machine_test.cpp
          pair_search_test.cpp options_test.cpp parsers_test.cpp product_test.cpp
          sorting_test.cpp team_test.cpp traversal_test.cpp fuzz/options.cpp
  LIBRARIES ddforce_core)
target_compile_definitions(test_core PRIVATE DDFORCE_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples"
                                           DDFORCE_SOURCES="${PROJECT_SOURCE_DIR}")

if(DDFORCE_LIBFUZZER)
  add_executable(ddforce_fuzz_options ../tools/fuzz/libfuzzer.cpp fuzz/options.cpp)
  target_link_libraries(ddforce_fuzz_options PRIVATE ddforce_core)
  target_link_options(ddforce_fuzz_options PRIVATE -fsanitize=fuzzer)
endif()
