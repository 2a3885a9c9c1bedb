add_compile_options(${DDFORCE_ARITHMETIC_OPTIONS})

# Every folder with a CMakeLists.txt is built: first what plugins share, then the plugins.
foreach(group support kernels methods)
  file(GLOB lists CONFIGURE_DEPENDS ${group}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endforeach()
