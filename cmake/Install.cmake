# The installed tree and its packages. Every path in it is relative, so it can be moved.
# Plugins install themselves (AddPlugin.cmake).

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ddforce)
set(data_dir ${CMAKE_INSTALL_DATADIR}/ddforce)

# ---- The library and the commands ----

install(TARGETS ddforce EXPORT ddforce_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS ddforce_read LIBRARY NAMELINK_SKIP OPTIONAL)
install(FILES capi/include/ddforce.h core/include/ddforce_plugin.h TYPE INCLUDE)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(command ddforce_command ddforce_conformance ddforce_bench ddforce_refit)
  if(TARGET ${command})
    set_property(TARGET ${command} APPEND PROPERTY INSTALL_RPATH $ORIGIN/${bin_to_lib})
    install(TARGETS ${command} OPTIONAL)
  endif()
endforeach()

# ---- What hosts compile themselves ----

install(DIRECTORY capi/exadis capi/fortran capi/paradis capi/examples DESTINATION ${data_dir}
        PATTERN "build*" EXCLUDE PATTERN "__pycache__" EXCLUDE)
install(DIRECTORY capi/python/ddforce DESTINATION ${data_dir}/python PATTERN "__pycache__" EXCLUDE)
install(DIRECTORY docs/ TYPE DOC)

# ---- find_package(ddforce) and pkg-config ----

install(EXPORT ddforce_targets NAMESPACE ddforce:: DESTINATION ${package_dir}
        FILE ddforce-targets.cmake)
configure_package_config_file(cmake/ddforce-config.cmake.in package/ddforce-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR data_dir)
write_basic_package_version_file(package/ddforce-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/ddforce-config.cmake
              ${PROJECT_BINARY_DIR}/package/ddforce-config-version.cmake
        DESTINATION ${package_dir})

foreach(folder INCLUDEDIR DATADIR)
  file(RELATIVE_PATH lib_to_${folder} ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
configure_file(cmake/ddforce.pc.in package/ddforce.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/ddforce.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- cpack ----

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_VENDOR "The ddforce project")
  set(CPACK_PACKAGE_CONTACT ${CPACK_PACKAGE_VENDOR})
  set(CPACK_PACKAGE_DESCRIPTION
      "A library and a command for dislocation dynamics, with C, Fortran and Python interfaces.")
  set(CPACK_PACKAGE_FILE_NAME ddforce-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
