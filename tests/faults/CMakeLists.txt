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

# The host's FFTW comes with its OpenMP library, if there is one, whose planner cannot be locked.
find_library(FFTW_OMP_LIBRARY fftw3_omp HINTS ${FFTW_LIBRARY_DIRS})
find_library(FFTWF_OMP_LIBRARY fftw3f_omp HINTS ${FFTW_LIBRARY_DIRS})
set(host_fftw PkgConfig::FFTW)
if(FFTW_OMP_LIBRARY AND FFTWF_OMP_LIBRARY)
  list(PREPEND host_fftw -Wl,--no-as-needed ${FFTW_OMP_LIBRARY} ${FFTWF_OMP_LIBRARY} -Wl,--as-needed)
endif()

ddforce_add_test(faults
  SOURCES allocator.cpp cache_test.cpp host_process_test.cpp host_threads_test.cpp memory_test.cpp plugins_test.cpp
          random_calls_test.cpp
  LIBRARIES ddforce_evaluator ${host_fftw} OpenMP::OpenMP_CXX)
add_dependencies(test_faults ddforce_flawed_plugins ddforce_plugins)
target_compile_definitions(test_faults PRIVATE
  DDFORCE_FLAWED_PLUGINS="${PROJECT_BINARY_DIR}/tests/flawed")
# The library and the plugins must use the test's operator new.
set_target_properties(test_faults PROPERTIES ENABLE_EXPORTS ON)
target_compile_definitions(test_faults PRIVATE
  $<$<BOOL:${DDFORCE_FFTW_IS_PRIVATE}>:DDFORCE_FFTW_IS_PRIVATE>)

add_executable(foreign_libraries foreign_libraries.c)
target_link_libraries(foreign_libraries PRIVATE ddforce ddforce_settings m ${CMAKE_DL_LIBS})
add_dependencies(foreign_libraries ddforce_plugins)
set_target_properties(foreign_libraries PROPERTIES
  ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
if(DDFORCE_fftw3_THREADS AND DDFORCE_fftw3f_THREADS)
  add_library(shared_fftw MODULE shared_fftw.cpp)
  target_link_libraries(shared_fftw PRIVATE ddforce_settings ddforce_shared_fftw)
  set_target_properties(shared_fftw PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
add_test(NAME foreign_libraries
         COMMAND foreign_libraries $<$<TARGET_EXISTS:shared_fftw>:$<TARGET_FILE:shared_fftw>>
         COMMAND_EXPAND_LISTS)
set_tests_properties(foreign_libraries PROPERTIES ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}")
