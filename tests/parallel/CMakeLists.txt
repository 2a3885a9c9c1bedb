if(NOT (DDFORCE_WITH_MPI AND MPI_C_FOUND))
  return()
endif()

# The files that differ in a build without MPI must compile that way too.
add_library(test_without_mpi OBJECT ${PROJECT_SOURCE_DIR}/core/parallel/communicator.cpp
                                    ${PROJECT_SOURCE_DIR}/tools/command/ranks.cpp)
target_link_libraries(test_without_mpi PRIVATE ddforce_settings)
target_compile_options(test_without_mpi PRIVATE -O0 -fno-sanitize=all)
set_target_properties(test_without_mpi PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_library(test_faulty_method MODULE faulty_method.cpp)
target_link_libraries(test_faulty_method PRIVATE ddforce_settings)
set_target_properties(test_faulty_method PROPERTIES
  PREFIX "" OUTPUT_NAME faulty LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)

add_executable(test_parallel
  main.cpp group.cpp host.cpp
  agreement_test.cpp backlog_test.cpp failure_test.cpp sharing_test.cpp stepping_test.cpp)
target_link_libraries(test_parallel PRIVATE
  ddforce ddforce_core ddforce_tools doctest::doctest MPI::MPI_C)
target_compile_definitions(test_parallel PRIVATE
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX
  DDFORCE_FAULTY_FOLDER="$<TARGET_FILE_DIR:test_faulty_method>")
target_compile_options(test_parallel PRIVATE $<IF:$<CONFIG:Release>,-O1,-O0>)
set_target_properties(test_parallel PROPERTIES
  UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_dependencies(test_parallel ddforce_plugins test_faulty_method)

# Open MPI needs leave to run as root and with more ranks than cores, and keeps memory to the end.
# A hang ends in the timeout.
add_test(NAME parallel COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 8 ${MPIEXEC_PREFLAGS}
                               $<TARGET_FILE:test_parallel> ${MPIEXEC_POSTFLAGS})
set(environment ${DDFORCE_TEST_ENVIRONMENT}
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  LSAN_OPTIONS=detect_leaks=0)
set_tests_properties(parallel PROPERTIES ENVIRONMENT "${environment}" PROCESSORS 2 TIMEOUT 600)
