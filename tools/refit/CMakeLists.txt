add_executable(ddforce_refit costs.cpp errors.cpp main.cpp runs.cpp)
target_link_libraries(ddforce_refit PRIVATE ddforce_arguments ddforce_evaluator ddforce_series)
target_compile_options(ddforce_refit PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(ddforce_refit PROPERTIES OUTPUT_NAME ddforce-refit)
