# A module for each MPI that cmake/Mpi.cmake found. They have a folder of their own, in which the
# search for plugins does not look. They are built with the plugins, as nothing links them either.
foreach(family IN LISTS DDFORCE_MPI_FAMILIES)
  set(target ddforce_mpi_${family})
  add_library(${target} MODULE module.cpp)
  target_link_libraries(${target} PRIVATE ddforce_settings ${target}_headers)
  target_compile_definitions(${target} PRIVATE DDFORCE_VERSION="${PROJECT_VERSION}")
  # MPI's symbols stay undefined until the module is loaded, whatever the packager's flags say.
  target_link_options(${target} PRIVATE LINKER:-z,undefs)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${family} LIBRARY_OUTPUT_DIRECTORY ${DDFORCE_PLUGIN_DIRECTORY}/mpi)
  add_dependencies(ddforce_plugins ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ddforce/mpi)
endforeach()
