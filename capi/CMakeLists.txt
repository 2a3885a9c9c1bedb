add_library(ddforce SHARED src/by_name.cpp src/contexts.cpp src/forces.cpp src/frozen.cpp src/pairs.cpp)
add_library(ddforce::ddforce ALIAS ddforce)
target_include_directories(ddforce PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
target_compile_definitions(ddforce PRIVATE DDFORCE_VERSION="${PROJECT_VERSION}")
target_link_libraries(ddforce PRIVATE ddforce_core)
target_link_options(ddforce PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/src/ddforce.map)
set_target_properties(ddforce PROPERTIES SOVERSION 1 VERSION 1.${PROJECT_VERSION_MINOR})
