ddforce_add_plugin(taylor
  SOURCES derivatives.cpp taylor.cpp translator.cpp
  SIMD_SOURCES contraction.cpp
  LIBRARIES ddforce_series)
