if(NOT (DDFORCE_WITH_MPI AND MPI_C_FOUND))
  return()
endif()

add_executable(ddforce_scaling main.cpp)
target_link_libraries(ddforce_scaling PRIVATE ddforce ddforce_arguments MPI::MPI_C)
target_compile_definitions(ddforce_scaling PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_compile_options(ddforce_scaling PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(ddforce_scaling PROPERTIES OUTPUT_NAME ddforce-scaling)
