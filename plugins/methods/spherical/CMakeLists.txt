ddforce_add_plugin(spherical
  SOURCES harmonics.cpp spherical.cpp translator.cpp
  SIMD_SOURCES point_and_shoot.cpp
  LIBRARIES ddforce_series)
