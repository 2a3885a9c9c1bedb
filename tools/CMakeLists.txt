find_package(nlohmann_json 3.9 REQUIRED)
add_compile_options(${DDFORCE_PARSER_OPTIONS})

# Sample networks, readers and writers. They do not call the library, so tests may use them freely.
add_library(ddforce_tools STATIC
  network/box_choice.cpp
  network/checks.cpp
  network/drawing.cpp
  network/generate.cpp
  network/join_ends.cpp
  network/limits.cpp
  network/network.cpp
  network/polylines.cpp
  formats/control.cpp
  formats/control_options.cpp
  formats/foreign_formats.cpp
  formats/json_numbers.cpp
  formats/json_text.cpp
  formats/matlab_matrices.cpp
  formats/output_file.cpp
  formats/parameters.cpp
  formats/read_crystal_analysis.cpp
  formats/read_ddlab.cpp
  formats/read_exadis.cpp
  formats/read_network.cpp
  formats/read_opendis.cpp
  formats/read_paradis.cpp
  formats/read_tables.cpp
  formats/read_vtk.cpp
  formats/table_reader.cpp
  formats/text_reader.cpp
  formats/vtk_data_set.cpp
  formats/words.cpp
  formats/write_paradis.cpp
  formats/write_tables.cpp
  formats/point_fields.cpp
  formats/write_vtk.cpp
  formats/write_vtk_xml.cpp)
target_link_libraries(ddforce_tools
  PUBLIC ddforce_settings PRIVATE Boost::filesystem nlohmann_json::nlohmann_json)

# The same readers for the Python package, which finds this library beside libddforce.
add_library(ddforce_read SHARED read_library/ddforce_read.cpp)
target_link_libraries(ddforce_read PRIVATE ddforce_tools)
target_link_options(ddforce_read PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/read_library/ddforce_read.map)
target_compile_options(ddforce_read PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(ddforce_read PROPERTIES SOVERSION 1)

add_library(ddforce_arguments STATIC client/arguments.cpp)
target_link_libraries(ddforce_arguments PUBLIC ddforce_tools PRIVATE Boost::program_options)

# The time of a run goes into the library, so the code here is compiled for a quick build.
set_target_properties(ddforce_tools PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(ddforce_tools PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_options(ddforce_arguments PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(ddforce_command
  command/commands.cpp
  command/console.cpp
  command/destination.cpp
  command/evaluate.cpp
  command/launcher.cpp
  command/main.cpp
  command/node_forces.cpp
  command/plugins.cpp
  command/ranks.cpp
  command/record.cpp
  command/report.cpp
  command/samples.cpp
  command/setup.cpp
  command/shares.cpp
  command/tables.cpp)
target_link_libraries(ddforce_command PRIVATE
  ddforce ddforce_arguments Boost::filesystem nlohmann_json::nlohmann_json spdlog::spdlog)
# The command links no MPI. Under a launcher it loads one of these: {family, soname, path}.
set(mpi_libraries "")
foreach(family IN LISTS DDFORCE_MPI_FAMILIES)
  set(library ${DDFORCE_MPI_${family}_LIBRARY})
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers)
  cmake_path(GET library FILENAME soname)
  if(headers MATCHES "SONAME +([^\n]+)")
    set(soname ${CMAKE_MATCH_1})
  endif()
  file(REAL_PATH ${library} library)
  cmake_path(REPLACE_FILENAME library ${soname})
  string(APPEND mpi_libraries "{\"${family}\",\"${soname}\",\"${library}\"},")
endforeach()
target_compile_definitions(ddforce_command PRIVATE "DDFORCE_MPI_LIBRARIES=${mpi_libraries}")
target_link_libraries(ddforce_command PRIVATE ddforce_transport ${CMAKE_DL_LIBS})
set_target_properties(ddforce_command PROPERTIES OUTPUT_NAME ddforce)

add_executable(ddforce_bench
  bench/fields.cpp bench/main.cpp bench/measure.cpp bench/stepping.cpp bench/suites.cpp)
target_link_libraries(ddforce_bench PRIVATE ddforce ddforce_arguments)
set_target_properties(ddforce_bench PROPERTIES OUTPUT_NAME ddforce-bench)

foreach(target ddforce_command ddforce_bench)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endforeach()

add_subdirectory(conformance)
add_subdirectory(refit)
add_subdirectory(scaling)
