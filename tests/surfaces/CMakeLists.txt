ddforce_add_test(surfaces
  SOURCES clipping_test.cpp known_fields_test.cpp stepping_test.cpp
  LIBRARIES ddforce_evaluator)
add_dependencies(test_surfaces ddforce_plugins)
