# The component `python`: the binaries of a wheel, laid out as the Python package expects them.
#
# pip installs this component alone (pyproject.toml), and an ordinary install leaves it out. Every
# build has it, so that `tools/dev wheel` can pack a build that is already there.

set(in_wheel COMPONENT python EXCLUDE_FROM_ALL)

# A wheel cannot hold symbolic links, so a library goes in once, under its SONAME.
foreach(library ddforce ddforce_read)
  install(PROGRAMS $<TARGET_FILE:${library}> DESTINATION lib
          RENAME $<TARGET_SONAME_FILE_NAME:${library}> ${in_wheel})
endforeach()

# The plugins and the MPI modules keep their places beside the library.
get_target_property(modules ddforce_plugins MANUALLY_ADDED_DEPENDENCIES)
foreach(module IN LISTS modules)
  get_target_property(folder ${module} LIBRARY_OUTPUT_DIRECTORY)
  file(RELATIVE_PATH folder ${CMAKE_LIBRARY_OUTPUT_DIRECTORY} ${folder})
  install(TARGETS ${module} LIBRARY DESTINATION lib/${folder} ${in_wheel})
endforeach()

set_property(TARGET ddforce_command APPEND PROPERTY INSTALL_RPATH $ORIGIN/../lib)
install(TARGETS ddforce_command RUNTIME DESTINATION bin ${in_wheel})

# The launcher on the user's PATH is not an entry point in pyproject.toml, as a package that is
# installed without its binaries would then hide or overwrite the system's command.
if(SKBUILD)
  install(PROGRAMS capi/python/launch_command.py DESTINATION ${SKBUILD_SCRIPTS_DIR}
          RENAME ddforce ${in_wheel})
endif()
