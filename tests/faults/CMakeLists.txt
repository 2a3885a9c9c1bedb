# One plugin, built with each of its flaws.
add_custom_target(ddforce_flawed_plugins)
foreach(flaw NO_ENTRY TOO_NEW SHORT_TABLE NO_FUNCTION AT_RUN_TIME)
  string(TOLOWER ${flaw} name)
  add_library(flawed_${name} MODULE flawed_plugin.c)
  target_link_libraries(flawed_${name} PRIVATE ddforce_settings)
  target_compile_definitions(flawed_${name} PRIVATE ${flaw})
  set_target_properties(flawed_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/flawed)
  add_dependencies(ddforce_flawed_plugins flawed_${name})
endforeach()

ddforce_add_test(faults
  SOURCES allocator.cpp cache_test.cpp host_threads_test.cpp memory_test.cpp plugins_test.cpp
          random_calls_test.cpp
  LIBRARIES ddforce_evaluator ddforce_fftw OpenMP::OpenMP_CXX)
add_dependencies(test_faults ddforce_flawed_plugins ddforce_plugins)
target_compile_definitions(test_faults PRIVATE
  DDFORCE_FLAWED_PLUGINS="${PROJECT_BINARY_DIR}/tests/flawed")
# The library and the plugins must use the test's operator new.
set_target_properties(test_faults PROPERTIES ENABLE_EXPORTS ON)
