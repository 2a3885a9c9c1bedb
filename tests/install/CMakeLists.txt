# The installed tree and the packages, used as a host would use them. Nothing here rebuilds ddforce.

find_package(Python3 3.10 COMPONENTS Interpreter)
add_test(NAME install COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_install.py)
set(environment ${DDFORCE_TEST_ENVIRONMENT}
  DDFORCE_BUILD=${PROJECT_BINARY_DIR} DDFORCE_LIBDIR=${CMAKE_INSTALL_LIBDIR}
  CMAKE=${CMAKE_COMMAND} CMAKE_GENERATOR=${CMAKE_GENERATOR} CC=${CMAKE_C_COMPILER}
  DDFORCE_HAS_MPI=$<BOOL:${MPI_FOUND}>)
set_tests_properties(install PROPERTIES
  ENVIRONMENT "${environment}" LABELS packaging TIMEOUT 600 DISABLED $<NOT:$<BOOL:${Python3_FOUND}>>)
