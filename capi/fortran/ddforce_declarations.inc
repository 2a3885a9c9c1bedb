! Written from ddforce.h by capi/python/generate_declarations.py. Do not edit.

integer, parameter, public :: DDF_OK = 0
integer, parameter, public :: DDF_INVALID_ARGUMENT = 1
integer, parameter, public :: DDF_UNKNOWN_NAME = 2
integer, parameter, public :: DDF_NOT_READY = 3
integer, parameter, public :: DDF_UNSUPPORTED = 4
integer, parameter, public :: DDF_LIMIT_EXCEEDED = 5
integer, parameter, public :: DDF_MOVED_TOO_FAR = 6
integer, parameter, public :: DDF_OUT_OF_MEMORY = 7
integer, parameter, public :: DDF_PLUGIN_FAILURE = 8
integer, parameter, public :: DDF_IO_FAILURE = 9
integer, parameter, public :: DDF_INTERNAL_ERROR = 10
integer, parameter, public :: DDF_CANCELLED = 11
integer, parameter, public :: DDF_LOG_DEBUG = 0
integer, parameter, public :: DDF_LOG_INFO = 1
integer, parameter, public :: DDF_LOG_WARNING = 2
integer, parameter, public :: DDF_PART_FAR = 1
integer, parameter, public :: DDF_PART_NEAR = 2
integer, parameter, public :: DDF_PART_CORE = 4
integer, parameter, public :: DDF_PART_APPLIED = 8
integer, parameter, public :: DDF_PART_ALL = 15
integer, parameter, public :: DDF_GROUP_REST = -1

interface
  function c_version() &
      bind(c, name='ddf_version')
    import
    type(c_ptr) :: c_version
  end function
  function c_status_name(status) &
      bind(c, name='ddf_status_name')
    import
    integer(c_int32_t), value :: status
    type(c_ptr) :: c_status_name
  end function
  function c_create(context) &
      bind(c, name='ddf_create')
    import
    type(c_ptr), intent(inout) :: context
    integer(c_int32_t) :: c_create
  end function
  subroutine c_destroy(context) &
      bind(c, name='ddf_destroy')
    import
    type(c_ptr), value :: context
  end subroutine
  function c_message(context) &
      bind(c, name='ddf_message')
    import
    type(c_ptr), value :: context
    type(c_ptr) :: c_message
  end function
  function c_set_log_callback(context, callback, user) &
      bind(c, name='ddf_set_log_callback')
    import
    type(c_ptr), value :: context
    type(c_funptr), value :: callback
    type(c_ptr), value :: user
    integer(c_int32_t) :: c_set_log_callback
  end function
  function c_set_progress_callback(context, callback, user) &
      bind(c, name='ddf_set_progress_callback')
    import
    type(c_ptr), value :: context
    type(c_funptr), value :: callback
    type(c_ptr), value :: user
    integer(c_int32_t) :: c_set_progress_callback
  end function
  function c_set_cancel_callback(context, callback, user) &
      bind(c, name='ddf_set_cancel_callback')
    import
    type(c_ptr), value :: context
    type(c_funptr), value :: callback
    type(c_ptr), value :: user
    integer(c_int32_t) :: c_set_cancel_callback
  end function
  function c_set_communicator(context, fortran_handle) &
      bind(c, name='ddf_set_communicator')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: fortran_handle
    integer(c_int32_t) :: c_set_communicator
  end function
  function c_set_int(context, name, value) &
      bind(c, name='ddf_set_int')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), value :: value
    integer(c_int32_t) :: c_set_int
  end function
  function c_set_real(context, name, value) &
      bind(c, name='ddf_set_real')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    real(c_double), value :: value
    integer(c_int32_t) :: c_set_real
  end function
  function c_set_reals(context, name, count, values) &
      bind(c, name='ddf_set_reals')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: values(*)
    integer(c_int32_t) :: c_set_reals
  end function
  function c_set_string(context, name, value) &
      bind(c, name='ddf_set_string')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    character(kind=c_char), intent(in) :: value(*)
    integer(c_int32_t) :: c_set_string
  end function
  function c_unset(context, name) &
      bind(c, name='ddf_unset')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int32_t) :: c_unset
  end function
  function c_get_int(context, name, value) &
      bind(c, name='ddf_get_int')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), intent(inout) :: value
    integer(c_int32_t) :: c_get_int
  end function
  function c_get_real(context, name, value) &
      bind(c, name='ddf_get_real')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    real(c_double), intent(inout) :: value
    integer(c_int32_t) :: c_get_real
  end function
  function c_get_reals(context, name, capacity, values, count) &
      bind(c, name='ddf_get_reals')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), value :: capacity
    real(c_double), intent(inout) :: values(*)
    integer(c_int64_t), intent(inout) :: count
    integer(c_int32_t) :: c_get_reals
  end function
  function c_get_string(context, name, value) &
      bind(c, name='ddf_get_string')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    type(c_ptr), intent(inout) :: value
    integer(c_int32_t) :: c_get_string
  end function
  function c_list(context, topic, text) &
      bind(c, name='ddf_list')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: topic(*)
    type(c_ptr), intent(inout) :: text
    integer(c_int32_t) :: c_list
  end function
  function c_load_plugin(context, path, name) &
      bind(c, name='ddf_load_plugin')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: path(*)
    type(c_ptr), intent(inout) :: name
    integer(c_int32_t) :: c_load_plugin
  end function
  function c_set_box(context, origin, edges, periodic) &
      bind(c, name='ddf_set_box')
    import
    type(c_ptr), value :: context
    real(c_double), intent(in) :: origin(*)
    real(c_double), intent(in) :: edges(*)
    integer(c_int32_t), intent(in) :: periodic(*)
    integer(c_int32_t) :: c_set_box
  end function
  function c_set_segments(context, count, p1, p2, burgers) &
      bind(c, name='ddf_set_segments')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: p1(*)
    real(c_double), intent(in) :: p2(*)
    real(c_double), intent(in) :: burgers(*)
    integer(c_int32_t) :: c_set_segments
  end function
  function c_set_network(context, node_count, positions, segment_count, links, burgers) &
      bind(c, name='ddf_set_network')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: node_count
    real(c_double), intent(in) :: positions(*)
    integer(c_int64_t), value :: segment_count
    integer(c_int64_t), intent(in) :: links(*)
    real(c_double), intent(in) :: burgers(*)
    integer(c_int32_t) :: c_set_network
  end function
  function c_set_core_energies(context, energies) &
      bind(c, name='ddf_set_core_energies')
    import
    type(c_ptr), value :: context
    real(c_double), intent(in) :: energies(*)
    integer(c_int32_t) :: c_set_core_energies
  end function
  function c_segment_forces(context, f1, f2) &
      bind(c, name='ddf_segment_forces')
    import
    type(c_ptr), value :: context
    real(c_double), intent(inout) :: f1(*)
    real(c_double), intent(inout) :: f2(*)
    integer(c_int32_t) :: c_segment_forces
  end function
  function c_node_forces(context, forces) &
      bind(c, name='ddf_node_forces')
    import
    type(c_ptr), value :: context
    real(c_double), intent(inout) :: forces(*)
    integer(c_int32_t) :: c_node_forces
  end function
  function c_stress(context, count, points, stress) &
      bind(c, name='ddf_stress')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: stress(*)
    integer(c_int32_t) :: c_stress
  end function
  function c_gradient(context, count, points, gradient) &
      bind(c, name='ddf_gradient')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: gradient(*)
    integer(c_int32_t) :: c_gradient
  end function
  function c_energy(context, elastic, core) &
      bind(c, name='ddf_energy')
    import
    type(c_ptr), value :: context
    real(c_double), intent(inout) :: elastic
    real(c_double), intent(inout) :: core
    integer(c_int32_t) :: c_energy
  end function
  function c_field_at(context, name, components, count, points, values) &
      bind(c, name='ddf_field_at')
    import
    type(c_ptr), value :: context
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), value :: components
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(inout) :: values(*)
    integer(c_int32_t) :: c_field_at
  end function
  function c_estimate_error(context, samples, error) &
      bind(c, name='ddf_estimate_error')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: samples
    real(c_double), intent(inout) :: error
    integer(c_int32_t) :: c_estimate_error
  end function
  function c_freeze(context) &
      bind(c, name='ddf_freeze')
    import
    type(c_ptr), value :: context
    integer(c_int32_t) :: c_freeze
  end function
  function c_move_segments(context, p1, p2) &
      bind(c, name='ddf_move_segments')
    import
    type(c_ptr), value :: context
    real(c_double), intent(in) :: p1(*)
    real(c_double), intent(in) :: p2(*)
    integer(c_int32_t) :: c_move_segments
  end function
  function c_move_nodes(context, positions) &
      bind(c, name='ddf_move_nodes')
    import
    type(c_ptr), value :: context
    real(c_double), intent(in) :: positions(*)
    integer(c_int32_t) :: c_move_nodes
  end function
  function c_update_segments(context, count, p1, p2, burgers) &
      bind(c, name='ddf_update_segments')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: p1(*)
    real(c_double), intent(in) :: p2(*)
    real(c_double), intent(in) :: burgers(*)
    integer(c_int32_t) :: c_update_segments
  end function
  function c_update_network(context, node_count, positions, segment_count, links, burgers) &
      bind(c, name='ddf_update_network')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: node_count
    real(c_double), intent(in) :: positions(*)
    integer(c_int64_t), value :: segment_count
    integer(c_int64_t), intent(in) :: links(*)
    real(c_double), intent(in) :: burgers(*)
    integer(c_int32_t) :: c_update_network
  end function
  function c_subset_forces(context, parts, count, indices, f1, f2) &
      bind(c, name='ddf_subset_forces')
    import
    type(c_ptr), value :: context
    integer(c_int32_t), value :: parts
    integer(c_int64_t), value :: count
    integer(c_int64_t), intent(in) :: indices(*)
    real(c_double), intent(inout) :: f1(*)
    real(c_double), intent(inout) :: f2(*)
    integer(c_int32_t) :: c_subset_forces
  end function
  function c_trial_forces(context, replaced_count, replaced, count, p1, p2, burgers, f1, f2) &
      bind(c, name='ddf_trial_forces')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: replaced_count
    integer(c_int64_t), intent(in) :: replaced(*)
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: p1(*)
    real(c_double), intent(in) :: p2(*)
    real(c_double), intent(in) :: burgers(*)
    real(c_double), intent(inout) :: f1(*)
    real(c_double), intent(inout) :: f2(*)
    integer(c_int32_t) :: c_trial_forces
  end function
  function c_trial_batch(context, trial_count, sizes, replaced, p1, p2, burgers, core_energies, f1, f2, statuses) &
      bind(c, name='ddf_trial_batch')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: trial_count
    integer(c_int64_t), intent(in) :: sizes(*)
    integer(c_int64_t), intent(in) :: replaced(*)
    real(c_double), intent(in) :: p1(*)
    real(c_double), intent(in) :: p2(*)
    real(c_double), intent(in) :: burgers(*)
    type(c_ptr), value :: core_energies
    real(c_double), intent(inout) :: f1(*)
    real(c_double), intent(inout) :: f2(*)
    integer(c_int32_t), intent(inout) :: statuses(*)
    integer(c_int32_t) :: c_trial_batch
  end function
  function c_near_pairs(context, capacity, pairs, count) &
      bind(c, name='ddf_near_pairs')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: capacity
    integer(c_int64_t), intent(inout) :: pairs(*)
    integer(c_int64_t), intent(inout) :: count
    integer(c_int32_t) :: c_near_pairs
  end function
  function c_pair_forces(context, count, points, burgers, forces) &
      bind(c, name='ddf_pair_forces')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), intent(in) :: burgers(*)
    real(c_double), intent(inout) :: forces(*)
    integer(c_int32_t) :: c_pair_forces
  end function
  function c_find_pairs(context, radius, capacity, pairs, distances, count) &
      bind(c, name='ddf_find_pairs')
    import
    type(c_ptr), value :: context
    real(c_double), value :: radius
    integer(c_int64_t), value :: capacity
    integer(c_int64_t), intent(inout) :: pairs(*)
    real(c_double), intent(inout) :: distances(*)
    integer(c_int64_t), intent(inout) :: count
    integer(c_int32_t) :: c_find_pairs
  end function
  function c_set_group(context, group, count, pairs) &
      bind(c, name='ddf_set_group')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: group
    integer(c_int64_t), value :: count
    integer(c_int64_t), intent(in) :: pairs(*)
    integer(c_int32_t) :: c_set_group
  end function
  function c_group_by_distance(context, count, radii) &
      bind(c, name='ddf_group_by_distance')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: radii(*)
    integer(c_int32_t) :: c_group_by_distance
  end function
  function c_group_nodes(context, group, capacity, nodes, count) &
      bind(c, name='ddf_group_nodes')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: group
    integer(c_int64_t), value :: capacity
    integer(c_int64_t), intent(inout) :: nodes(*)
    integer(c_int64_t), intent(inout) :: count
    integer(c_int32_t) :: c_group_nodes
  end function
  function c_add_group_forces(context, group, positions, forces) &
      bind(c, name='ddf_add_group_forces')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), value :: group
    real(c_double), intent(in) :: positions(*)
    real(c_double), intent(inout) :: forces(*)
    integer(c_int32_t) :: c_add_group_forces
  end function
  function c_build_tables(context) &
      bind(c, name='ddf_build_tables')
    import
    type(c_ptr), value :: context
    integer(c_int32_t) :: c_build_tables
  end function
  function c_verify_tables(context, report, damaged) &
      bind(c, name='ddf_verify_tables')
    import
    type(c_ptr), value :: context
    type(c_ptr), intent(inout) :: report
    integer(c_int64_t), intent(inout) :: damaged
    integer(c_int32_t) :: c_verify_tables
  end function
  function c_clear_tables(context, removed) &
      bind(c, name='ddf_clear_tables')
    import
    type(c_ptr), value :: context
    integer(c_int64_t), intent(inout) :: removed
    integer(c_int32_t) :: c_clear_tables
  end function
end interface
