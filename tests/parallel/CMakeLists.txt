# Open MPI needs leave to run as root and with more ranks than cores, and keeps memory to the end.
set(environment ${DDFORCE_TEST_ENVIRONMENT}
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  LSAN_OPTIONS=detect_leaks=0)

# Builds test_<name> against one MPI, and runs it on so many ranks. A hang ends in the timeout.
function(ddforce_add_mpi_test name family ranks)
  add_executable(test_${name} main.cpp group.cpp host.cpp mpi_test.cpp ${ARGN})
  target_link_libraries(test_${name} PRIVATE ddforce ddforce_core ddforce_tools doctest::doctest
    ddforce_mpi_${family}_headers ${DDFORCE_MPI_${family}_LIBRARY})
  target_compile_definitions(test_${name} PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
  target_compile_options(test_${name} PRIVATE $<IF:$<CONFIG:Release>,-O1,-O0>)
  set_target_properties(test_${name} PROPERTIES
    UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(test_${name} ddforce_plugins)
  add_test(NAME ${name} COMMAND ${DDFORCE_MPI_${family}_LAUNCHER} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                                ${MPIEXEC_PREFLAGS} $<TARGET_FILE:test_${name}> ${MPIEXEC_POSTFLAGS})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" PROCESSORS 2 TIMEOUT 600)
endfunction()

add_library(test_faulty_method MODULE faulty_method.cpp)
target_link_libraries(test_faulty_method PRIVATE ddforce_settings)
set_target_properties(test_faulty_method PROPERTIES
  PREFIX "" OUTPUT_NAME faulty LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)

# The first MPI runs all tests, and any other those that depend on which MPI it is.
set(mpis "")
foreach(family IN LISTS DDFORCE_LAUNCHABLE_FAMILIES)
  string(APPEND mpis " ${family},${DDFORCE_MPI_${family}_LIBRARY},${DDFORCE_MPI_${family}_LAUNCHER}")
  if(TARGET test_parallel)
    ddforce_add_mpi_test(parallel_${family} ${family} 2)
    set_target_properties(test_parallel_${family} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  else()
    ddforce_add_mpi_test(parallel ${family} 8
      agreement_test.cpp failure_test.cpp sharing_test.cpp stepping_test.cpp)
    target_compile_definitions(test_parallel PRIVATE
      DDFORCE_FAULTY_FOLDER="$<TARGET_FILE_DIR:test_faulty_method>")
    add_dependencies(test_parallel test_faulty_method)
  endif()
endforeach()

find_package(Python3 3.10 COMPONENTS Interpreter)
add_test(NAME parallel_hosts COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_hosts.py)
list(APPEND environment "DDFORCE_MPIS=${mpis}" PYTHONPATH=${PROJECT_SOURCE_DIR}/capi/python
  DDFORCE_LIBRARY=$<TARGET_FILE:ddforce> DDFORCE_COMMAND=$<TARGET_FILE:ddforce_command>)
set_tests_properties(parallel_hosts PROPERTIES
  ENVIRONMENT "${environment}" LABELS packaging TIMEOUT 600 DISABLED $<NOT:$<BOOL:${Python3_FOUND}>>)
