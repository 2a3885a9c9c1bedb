ddforce_add_term(50 SOURCES close_pairs.cpp)
