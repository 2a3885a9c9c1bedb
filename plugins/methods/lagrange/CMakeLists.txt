ddforce_add_plugin(lagrange
  SOURCES lagrange.cpp spectrum.cpp translator.cpp
  SIMD_SOURCES mode_products.cpp
  LIBRARIES ddforce_interpolation ddforce_fftw)
