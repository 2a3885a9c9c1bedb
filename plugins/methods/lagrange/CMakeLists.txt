# FFTW's planner keeps pointers into its libraries, so the plugin is never unloaded.
ddforce_add_plugin(lagrange
  SOURCES lagrange.cpp spectrum.cpp translator.cpp
  SIMD_SOURCES mode_products.cpp
  LIBRARIES ddforce_interpolation ddforce_fftw)
target_link_options(ddforce_plugin_lagrange PRIVATE LINKER:-z,nodelete)
