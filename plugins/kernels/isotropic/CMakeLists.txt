ddforce_add_plugin(isotropic SOURCES isotropic.cpp split.cpp SIMD_SOURCES vectorised.cpp)
