# The methods taylor and spherical, and what they share.
set(methods ${PROJECT_SOURCE_DIR}/plugins/methods)
ddforce_add_test(series
  SOURCES bases_test.cpp passes_test.cpp tuner_test.cpp
          ${methods}/spherical/harmonics.cpp ${methods}/taylor/derivatives.cpp
  LIBRARIES ddforce_series ${CMAKE_DL_LIBS})
target_compile_definitions(test_series PRIVATE PLUGIN_DIRECTORY="${DDFORCE_PLUGIN_DIRECTORY}")
add_dependencies(test_series
  ddforce_plugin_isotropic ddforce_plugin_spherical ddforce_plugin_taylor)
