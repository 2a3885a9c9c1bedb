ddforce_add_term(20 SOURCES expansions.cpp near_field.cpp octree.cpp remote_sources.cpp traversal.cpp
                            tree_sum.cpp)
