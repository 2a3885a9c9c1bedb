ddforce_add_test(anisotropic
  SOURCES core_force_test.cpp loaded_kernel.cpp near_field_test.cpp options_test.cpp references.cpp
          series_test.cpp split_test.cpp
  LIBRARIES ${CMAKE_DL_LIBS})
target_compile_definitions(test_anisotropic PRIVATE
  DDFORCE_ANISOTROPIC_PLUGIN="$<TARGET_FILE:ddforce_plugin_anisotropic>")
add_dependencies(test_anisotropic ddforce_plugin_anisotropic)
