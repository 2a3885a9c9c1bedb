add_compile_options(${DDFORCE_ARITHMETIC_OPTIONS})

# Plugins compile this in as well.
add_library(ddforce_product STATIC)
ddforce_simd_sources(ddforce_product simd/product.cpp)
target_link_libraries(ddforce_product PUBLIC ddforce_settings)

add_library(ddforce_core STATIC
  base/log.cpp base/machine.cpp base/names.cpp base/options.cpp base/team.cpp base/value.cpp
  cache/cache_folder.cpp cache/table_cache.cpp cache/table_file.cpp
  engine/clipping.cpp engine/distribution.cpp engine/end_forces.cpp engine/energy.cpp
  engine/engine.cpp engine/error_estimate.cpp engine/evaluator.cpp engine/freezing.cpp
  engine/groups.cpp engine/trials.cpp
  geometry/body.cpp geometry/cell_stencil.cpp geometry/lattice.cpp geometry/morton.cpp
  geometry/root_cell.cpp geometry/segment_tree.cpp
  network/network.cpp
  pairs/gauss_orders.cpp pairs/pair_integrator.cpp pairs/panel_integrator.cpp pairs/partners.cpp
  parallel/communicator.cpp parallel/ghosts.cpp parallel/partition.cpp
  periodic/directions.cpp periodic/image_table.cpp periodic/lattice_sum.cpp periodic/net_content.cpp
  plan/margins.cpp plan/node_sketch.cpp plan/pieces.cpp plan/planner.cpp plan/steady_problem.cpp
  plan/survey.cpp
  plugins/kernel.cpp plugins/method.cpp plugins/plugin.cpp plugins/registry.cpp plugins/services.cpp
  stepping/anchoring.cpp stepping/anchors.cpp stepping/frozen_field.cpp stepping/layout.cpp
  stepping/live_images.cpp stepping/pair_group.cpp stepping/trial_solver.cpp
  surfaces/amplitudes.cpp surfaces/depth_profile.cpp surfaces/image_sum.cpp surfaces/mean_field.cpp
  surfaces/octave.cpp surfaces/octaves.cpp surfaces/panels.cpp)
ddforce_simd_sources(ddforce_core pairs/pair_search.cpp pairs/panel_batch.cpp pairs/panel_plan.cpp
  surfaces/wave_sums.cpp)
# The tables of free surfaces are all that needs Eigen, which is slow to compile.
add_library(ddforce_surface_tables OBJECT
  surfaces/depth_basis.cpp surfaces/wave_decay.cpp surfaces/wave_response.cpp surfaces/wave_tables.cpp)
target_link_libraries(ddforce_surface_tables PRIVATE ddforce_settings Eigen3::Eigen)
target_compile_definitions(ddforce_surface_tables PRIVATE EIGEN_DONT_PARALLELIZE)
target_link_libraries(ddforce_core PRIVATE ddforce_surface_tables)
include(terms/terms.cmake)
target_link_libraries(ddforce_core
  PUBLIC ddforce_settings
  PRIVATE ddforce_product ddforce_private_libraries OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})

# The way to MPI, which the command takes too.
add_library(ddforce_transport STATIC parallel/transport.cpp parallel/mpi/loader.cpp)
target_link_libraries(ddforce_transport PUBLIC ddforce_settings PRIVATE ${CMAKE_DL_LIBS})
target_link_libraries(ddforce_core PRIVATE ddforce_transport)
add_subdirectory(parallel/mpi)
