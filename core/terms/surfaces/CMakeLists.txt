ddforce_add_term(50 SOURCES free_faces.cpp)
