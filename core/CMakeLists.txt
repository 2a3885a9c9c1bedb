add_compile_options(${DDFORCE_ARITHMETIC_OPTIONS})

# Plugins compile this in as well.
add_library(ddforce_product STATIC)
ddforce_simd_sources(ddforce_product simd/product.cpp)
target_link_libraries(ddforce_product PUBLIC ddforce_settings)

add_library(ddforce_core STATIC
  base/log.cpp base/machine.cpp base/names.cpp base/options.cpp base/team.cpp base/value.cpp
  cache/cache_folder.cpp cache/table_cache.cpp cache/table_file.cpp
  close/close_pairs.cpp close/gauss_orders.cpp close/pair_integrator.cpp
  engine/checked_solver.cpp engine/end_forces.cpp engine/engine.cpp engine/error_estimate.cpp
  engine/network.cpp engine/node_sketch.cpp engine/pieces.cpp engine/planner.cpp engine/solver.cpp
  engine/steady_problem.cpp engine/survey.cpp
  geometry/lattice.cpp geometry/morton.cpp geometry/near_pairs.cpp geometry/root_cell.cpp
  geometry/segment_tree.cpp
  mesh/mesh_sum.cpp mesh/short_range.cpp
  parallel/backlog.cpp parallel/communicator.cpp parallel/ghosts.cpp
  parallel/partition.cpp parallel/piece_work.cpp
  periodic/distant_images.cpp periodic/image_table.cpp periodic/lattice_sum.cpp
  plugins/kernel.cpp plugins/method.cpp plugins/plain_kernel.cpp plugins/registry.cpp
  plugins/services.cpp
  stepping/frozen_field.cpp
  tree/expansions.cpp tree/near_field.cpp tree/octree.cpp tree/remote_sources.cpp tree/stencil.cpp
  tree/traversal.cpp tree/tree_sum.cpp)
ddforce_simd_sources(ddforce_core close/panel_batch.cpp mesh/cull.cpp)
target_link_libraries(ddforce_core
  PUBLIC ddforce_settings
  PRIVATE ddforce_product ddforce_private_libraries OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})

# The way to MPI, which the command takes too.
add_library(ddforce_transport STATIC parallel/transport.cpp parallel/mpi/loader.cpp)
target_link_libraries(ddforce_transport PUBLIC ddforce_settings PRIVATE ${CMAKE_DL_LIBS})
target_link_libraries(ddforce_core PRIVATE ddforce_transport)
add_subdirectory(parallel/mpi)
