# ddforce_add_plugin(<name> SOURCES <files> [SIMD_SOURCES <files>] [LIBRARIES <targets>])
# builds <name>.so, which exports ddf_plugin_entry alone and links to nothing of the core.

add_custom_target(ddforce_plugins)

function(ddforce_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin "" "" "SOURCES;SIMD_SOURCES;LIBRARIES")
  set(target ddforce_plugin_${name})
  add_library(${target} MODULE ${plugin_SOURCES})
  ddforce_simd_sources(${target} ${plugin_SIMD_SOURCES})
  target_link_libraries(${target} PRIVATE ddforce_settings ${plugin_LIBRARIES})
  target_link_options(${target} PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin.map)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${DDFORCE_PLUGIN_DIRECTORY})
  add_dependencies(ddforce_plugins ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ddforce)
endfunction()
