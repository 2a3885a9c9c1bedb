# Whole evaluations through ddforce.h, and their errors. The tests use them too.
add_library(ddforce_evaluator STATIC evaluator.cpp)
target_link_libraries(ddforce_evaluator PUBLIC ddforce ddforce_tools)

add_executable(ddforce_conformance kernel_checks.cpp main.cpp method_checks.cpp suite.cpp)
target_link_libraries(ddforce_conformance PRIVATE
  ddforce_arguments ddforce_evaluator ${CMAKE_DL_LIBS})
set_target_properties(ddforce_conformance PROPERTIES
  OUTPUT_NAME ddforce-conformance UNITY_BUILD_BATCH_SIZE 0)

foreach(target ddforce_evaluator ddforce_conformance)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
