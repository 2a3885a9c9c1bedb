ddforce_add_plugin(ewald
  SOURCES band.cpp column_filter.cpp ewald.cpp mesh.cpp plane_fft.cpp spectrum.cpp window.cpp
  SIMD_SOURCES spreading.cpp
  LIBRARIES ddforce_fftw)
