ddforce_add_term(30 SOURCES distant_images.cpp)
