ddforce_add_term(40 SOURCES short_range.cpp SIMD_SOURCES cull.cpp)
