# What the methods lagrange and chebyshev share: everything but their translations.
add_library(ddforce_interpolation STATIC
  axis_basis.cpp error_probe.cpp expansions.cpp far_kernel.cpp level_tables.cpp tuner.cpp
  schedule.cpp)
target_link_libraries(ddforce_interpolation PUBLIC ddforce_product)
