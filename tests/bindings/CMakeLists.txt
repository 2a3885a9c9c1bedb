set(capi ${PROJECT_SOURCE_DIR}/capi)

ddforce_add_test(paradis_arms SOURCES arm_forces_test.cpp ${capi}/paradis/arm_forces.cpp
                 LIBRARIES ddforce)

ddforce_add_test(exadis_adapter LIBRARIES ddforce_evaluator
  SOURCES exadis_test.cpp ${capi}/exadis/network_forces.cpp ${capi}/exadis/subcycling.cpp)
target_include_directories(test_exadis_adapter PRIVATE exadis_stand_in)
add_dependencies(test_exadis_adapter ddforce_plugins)

# The whole adapter, with and without PRINTSTRESS, is linked to a stand-in for ParaDiS.
add_library(paradis_stand_in STATIC paradis_stand_in/host.cpp)
target_include_directories(paradis_stand_in PUBLIC paradis_stand_in)
target_link_options(paradis_stand_in INTERFACE -Wl,@${capi}/paradis/wrap.txt
                    -Wl,--wrap=ddf_segment_forces -Wl,--wrap=ddf_freeze)
foreach(name paradis_adapter paradis_adapter_printing)
  ddforce_add_test(${name} LIBRARIES ddforce paradis_stand_in SOURCES paradis_adapter_test.cpp
                   ${capi}/paradis/adapter.cpp ${capi}/paradis/arm_forces.cpp)
  # The linker redirects only calls that go from one object file to another.
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD OFF INTERPROCEDURAL_OPTIMIZATION OFF)
endforeach()
target_compile_definitions(test_paradis_adapter_printing PRIVATE PRINTSTRESS)

# ddforce_add_binding_test(<name> <command>) registers a test that another language's runtime runs.
function(ddforce_add_binding_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set(environment ${DDFORCE_TEST_ENVIRONMENT} DDFORCE_LIBRARY=$<TARGET_FILE:ddforce>
                  DDFORCE_COMMAND=$<TARGET_FILE:ddforce_command>
                  PYTHONPATH=${capi}/python PYTHONDONTWRITEBYTECODE=1 OMP_NUM_THREADS=1)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS packaging
                       SKIP_REGULAR_EXPRESSION "No module named 'numpy'")
endfunction()

find_package(Python3 3.10 COMPONENTS Interpreter)
if(Python3_FOUND)
  ddforce_add_binding_test(declarations
    ${Python3_EXECUTABLE} ${capi}/python/generate_declarations.py --check)
  foreach(name python python_files python_process opendis exadis viewers)
    ddforce_add_binding_test(${name}
      ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  endforeach()
endif()

# Fortran is not enabled as a language, so that compile_commands.json holds only C and C++.
find_program(GFORTRAN gfortran)
if(GFORTRAN)
  ddforce_add_binding_test(fortran_build
    ${GFORTRAN} -std=f2008 -Wall -Wextra -pedantic -Werror -fcheck=all
    -ffpe-trap=invalid,zero,overflow
    ${capi}/fortran/ddforce.f90 ${CMAKE_CURRENT_SOURCE_DIR}/test_fortran.f90
    $<TARGET_FILE:ddforce> -Wl,-rpath,$<TARGET_FILE_DIR:ddforce> -o test_fortran)
  ddforce_add_binding_test(fortran ${CMAKE_CURRENT_BINARY_DIR}/test_fortran)
  set_tests_properties(fortran_build PROPERTIES FIXTURES_SETUP fortran)
  set_tests_properties(fortran PROPERTIES FIXTURES_REQUIRED fortran)
endif()
