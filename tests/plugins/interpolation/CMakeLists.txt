# The methods lagrange and chebyshev, and what they share, driven without the core.
ddforce_add_test(interpolation
  SOURCES rig.cpp grid.cpp parts_test.cpp methods_test.cpp
  LIBRARIES ddforce_interpolation ${CMAKE_DL_LIBS})
target_compile_definitions(test_interpolation PRIVATE PLUGIN_FOLDER="${DDFORCE_PLUGIN_DIRECTORY}")
add_dependencies(test_interpolation ddforce_plugin_isotropic ddforce_plugin_anisotropic
                 ddforce_plugin_lagrange ddforce_plugin_chebyshev)
