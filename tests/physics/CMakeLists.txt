ddforce_add_test(physics
  SOURCES brute_force.cpp cancellation_test.cpp cliffs_test.cpp closed_forms_test.cpp deforming_box_test.cpp
          edge_cases_test.cpp energy_test.cpp gradient_test.cpp invariance_test.cpp local_terms_test.cpp
          mesh_test.cpp pairs_test.cpp
          random_boxes_test.cpp open_mesh_test.cpp
  LIBRARIES ddforce_evaluator)
add_dependencies(test_physics ddforce_plugins)
