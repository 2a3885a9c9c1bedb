set(samples DDFORCE_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")

# The library hides its reader of cached tables, so that is compiled again here.
add_library(ddforce_fuzzed STATIC fuzz/parsers.cpp ${PROJECT_SOURCE_DIR}/core/cache/table_file.cpp)
target_link_libraries(ddforce_fuzzed PUBLIC ddforce_tools PRIVATE PkgConfig::XXHASH)
target_compile_options(ddforce_fuzzed PRIVATE $<$<CONFIG:Release>:-O1>)

ddforce_add_test(formats
  SOURCES test_atomistic.cpp test_control.cpp test_ddlab.cpp test_exadis_opendis.cpp
          test_generate.cpp test_paradis.cpp test_stored_tables.cpp test_tables.cpp
          test_text_reader.cpp test_writers.cpp fuzz/test_seeded.cpp
  LIBRARIES ddforce_fuzzed Boost::filesystem)
target_compile_definitions(test_formats PRIVATE ${samples})

ddforce_add_test(command
  SOURCES test_bench.cpp test_command.cpp test_command_faults.cpp test_command_ranks.cpp
          test_command_reading.cpp test_refit.cpp
  LIBRARIES ddforce_tools Boost::filesystem)
add_dependencies(test_command ddforce_command ddforce_bench ddforce_refit ddforce_plugins)
target_compile_definitions(test_command PRIVATE ${samples}
  DDFORCE_COMMAND="$<TARGET_FILE:ddforce_command>" DDFORCE_BENCH="$<TARGET_FILE:ddforce_bench>"
  DDFORCE_REFIT="$<TARGET_FILE:ddforce_refit>")
set(launchers "")
foreach(family IN LISTS DDFORCE_LAUNCHABLE_FAMILIES)
  string(APPEND launchers "\"${DDFORCE_MPI_${family}_LAUNCHER}\",")
endforeach()
target_compile_definitions(test_command PRIVATE "DDFORCE_LAUNCHERS=${launchers}")

if(DDFORCE_LIBFUZZER)
  add_executable(ddforce_fuzz fuzz/libfuzzer.cpp)
  target_link_libraries(ddforce_fuzz PRIVATE ddforce_fuzzed)
  target_link_options(ddforce_fuzz PRIVATE -fsanitize=fuzzer)
endif()
