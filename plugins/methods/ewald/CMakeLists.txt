ddforce_add_plugin(ewald
  SOURCES ewald.cpp mesh.cpp plan.cpp spectrum.cpp window.cpp
  SIMD_SOURCES spreading.cpp
  LIBRARIES ddforce_fftw)
