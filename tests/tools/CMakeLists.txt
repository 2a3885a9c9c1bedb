set(samples DDFORCE_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")

ddforce_add_test(formats
  SOURCES test_control.cpp test_exadis_opendis.cpp test_generate.cpp test_paradis.cpp
          test_tables.cpp test_text_reader.cpp test_writers.cpp
          fuzz/parsers.cpp fuzz/test_seeded.cpp
  LIBRARIES ddforce_tools Boost::filesystem)
target_compile_definitions(test_formats PRIVATE ${samples})

if(TARGET ddforce)
ddforce_add_test(command
  SOURCES test_bench.cpp test_command.cpp test_command_faults.cpp test_command_ranks.cpp
  LIBRARIES ddforce_tools Boost::filesystem)
add_dependencies(test_command ddforce_command ddforce_bench ddforce_plugins)
target_compile_definitions(test_command PRIVATE ${samples}
  DDFORCE_COMMAND="$<TARGET_FILE:ddforce_command>" DDFORCE_BENCH="$<TARGET_FILE:ddforce_bench>")
if(DDFORCE_WITH_MPI AND MPI_C_FOUND)
  target_compile_definitions(test_command PRIVATE DDFORCE_LAUNCHER="${MPIEXEC_EXECUTABLE}")
endif()
endif()

if(DDFORCE_LIBFUZZER)
  add_executable(ddforce_fuzz fuzz/libfuzzer.cpp fuzz/parsers.cpp)
  target_link_libraries(ddforce_fuzz PRIVATE ddforce_tools)
  target_link_options(ddforce_fuzz PRIVATE -fsanitize=fuzzer)
endif()
