ddforce_add_plugin(ewald
  SOURCES band.cpp ewald.cpp line_transform.cpp local_grid.cpp mesh.cpp spectrum.cpp window.cpp
  SIMD_SOURCES spreading.cpp transforms.cpp)
