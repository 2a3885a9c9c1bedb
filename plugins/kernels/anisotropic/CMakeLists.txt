ddforce_add_plugin(anisotropic
  SOURCES anisotropic.cpp arcs.cpp crystal.cpp field.cpp field_layout.cpp filter.cpp hinges.cpp
          material.cpp patches.cpp profiles.cpp series.cpp split.cpp
  SIMD_SOURCES series_sum.cpp vectorised.cpp
  LIBRARIES Eigen3::Eigen)
set_target_properties(ddforce_plugin_anisotropic PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
