# What the methods lagrange and chebyshev share: everything but their translations.
add_library(ddforce_interpolation STATIC
  axis_basis.cpp error_probe.cpp expansions.cpp far_kernel.cpp level_tables.cpp planner.cpp
  schedule.cpp)
ddforce_simd_sources(ddforce_interpolation product.cpp)
target_link_libraries(ddforce_interpolation PUBLIC ddforce_settings)
