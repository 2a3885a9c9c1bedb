# Guards for what is released. The headers in v1 are those of release 0.1, and those in v2 of 0.2.
# They are frozen copies: never edit them.

# A host and two plugins, built against each.
foreach(version v1 v2)
  add_executable(${version}_client ${version}_client.c)
  target_link_libraries(${version}_client PRIVATE $<LINK_ONLY:ddforce> m)
  foreach(plugin textbook lattice)
    add_library(${version}_${plugin} MODULE ${PROJECT_SOURCE_DIR}/capi/examples/plugins/${plugin}.c)
    target_link_libraries(${version}_${plugin} PRIVATE m)
  endforeach()
  set_target_properties(${version}_client ${version}_textbook ${version}_lattice PROPERTIES
    INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/${version}
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

  add_test(NAME abi_${version} COMMAND ${version}_client $<TARGET_FILE:${version}_textbook>
                                       $<TARGET_FILE:${version}_lattice>)
  set_tests_properties(abi_${version} PROPERTIES
    ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}" LABELS packaging)
endforeach()

find_package(Python3 3.10 COMPONENTS Interpreter)
add_test(NAME abi_guards COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_abi.py)
set_tests_properties(abi_guards PROPERTIES LABELS packaging DISABLED $<NOT:$<BOOL:${Python3_FOUND}>>
  ENVIRONMENT "DDFORCE_LIBRARY=$<TARGET_FILE:ddforce>;CC=${CMAKE_C_COMPILER};NM=${CMAKE_NM};OBJDUMP=${CMAKE_OBJDUMP};FFTW_IS_PRIVATE=${DDFORCE_FFTW_IS_PRIVATE}")
