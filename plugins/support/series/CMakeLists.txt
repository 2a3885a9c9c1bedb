# What the methods taylor and spherical share: everything but their bases and their translations.
add_library(ddforce_series STATIC tuner.cpp polynomials.cpp interaction_list.cpp)
ddforce_simd_sources(ddforce_series cell_passes.cpp)
target_link_libraries(ddforce_series PUBLIC ddforce_settings)
