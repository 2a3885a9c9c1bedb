ddforce_add_test(capi
  SOURCES bad_input_test.cpp by_name_test.cpp cancel_test.cpp error_estimate_test.cpp
          frozen_test.cpp groups_test.cpp keeping_test.cpp long_segments_test.cpp text_test.cpp
          trials_test.cpp updates_test.cpp
  LIBRARIES ddforce_evaluator)
add_dependencies(test_capi ddforce_plugins)
