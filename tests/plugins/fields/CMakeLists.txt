add_library(test_fields_kernel MODULE fields_kernel.cpp)
target_link_libraries(test_fields_kernel PRIVATE ddforce_settings ${CMAKE_DL_LIBS})
target_compile_definitions(test_fields_kernel PRIVATE
  DDFORCE_ISOTROPIC="$<TARGET_FILE:ddforce_plugin_isotropic>")
set_target_properties(test_fields_kernel PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

ddforce_add_test(fields SOURCES fields_test.cpp LIBRARIES ddforce_evaluator)
target_compile_definitions(test_fields PRIVATE DDFORCE_FIELDS_KERNEL="$<TARGET_FILE:test_fields_kernel>")
add_dependencies(test_fields ddforce_plugins test_fields_kernel)
