# Guards for what is released. The headers in v1 are frozen copies: never edit them.

add_executable(v1_client v1_client.c)
target_link_libraries(v1_client PRIVATE $<LINK_ONLY:ddforce> m)
foreach(plugin textbook lattice)
  add_library(v1_${plugin} MODULE ${PROJECT_SOURCE_DIR}/capi/examples/plugins/${plugin}.c)
  target_link_libraries(v1_${plugin} PRIVATE m)
endforeach()
set_target_properties(v1_client v1_textbook v1_lattice PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/v1
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_test(NAME abi_v1 COMMAND v1_client $<TARGET_FILE:v1_textbook> $<TARGET_FILE:v1_lattice>)
set_tests_properties(abi_v1 PROPERTIES ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}" LABELS packaging)

find_package(Python3 3.10 COMPONENTS Interpreter)
add_test(NAME abi_guards COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_abi.py)
set_tests_properties(abi_guards PROPERTIES LABELS packaging DISABLED $<NOT:$<BOOL:${Python3_FOUND}>>
  ENVIRONMENT "DDFORCE_LIBRARY=$<TARGET_FILE:ddforce>;CC=${CMAKE_C_COMPILER};NM=${CMAKE_NM};OBJDUMP=${CMAKE_OBJDUMP};FFTW_IS_PRIVATE=${DDFORCE_FFTW_IS_PRIVATE}")
