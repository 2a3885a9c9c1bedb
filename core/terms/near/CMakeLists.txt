ddforce_add_term(40 SOURCES by_pairs.cpp by_points.cpp near.cpp)
