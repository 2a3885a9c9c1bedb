ddforce_add_term(10 SOURCES long_range.cpp)
