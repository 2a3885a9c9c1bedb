"""Written from ddforce.h by capi/python/generate_declarations.py. Do not edit."""

from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any

DDF_OK = 0
DDF_INVALID_ARGUMENT = 1
DDF_UNKNOWN_NAME = 2
DDF_NOT_READY = 3
DDF_UNSUPPORTED = 4
DDF_LIMIT_EXCEEDED = 5
DDF_MOVED_TOO_FAR = 6
DDF_OUT_OF_MEMORY = 7
DDF_PLUGIN_FAILURE = 8
DDF_IO_FAILURE = 9
DDF_INTERNAL_ERROR = 10
DDF_CANCELLED = 11
DDF_LOG_DEBUG = 0
DDF_LOG_INFO = 1
DDF_LOG_WARNING = 2
DDF_PART_FAR = 1
DDF_PART_NEAR = 2
DDF_PART_CORE = 4
DDF_PART_APPLIED = 8
DDF_PART_ALL = 15
DDF_GROUP_REST = -1

# The result's type, then those of the parameters.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "ddf_version": (c_char_p,),
    "ddf_status_name": (c_char_p, c_int32),
    "ddf_create": (c_int32, POINTER(c_void_p)),
    "ddf_destroy": (None, c_void_p),
    "ddf_message": (c_char_p, c_void_p),
    "ddf_set_log_callback": (c_int32, c_void_p, c_void_p, c_void_p),
    "ddf_set_progress_callback": (c_int32, c_void_p, c_void_p, c_void_p),
    "ddf_set_cancel_callback": (c_int32, c_void_p, c_void_p, c_void_p),
    "ddf_set_communicator": (c_int32, c_void_p, c_int64),
    "ddf_set_int": (c_int32, c_void_p, c_char_p, c_int64),
    "ddf_set_real": (c_int32, c_void_p, c_char_p, c_double),
    "ddf_set_reals": (c_int32, c_void_p, c_char_p, c_int64, POINTER(c_double)),
    "ddf_set_string": (c_int32, c_void_p, c_char_p, c_char_p),
    "ddf_unset": (c_int32, c_void_p, c_char_p),
    "ddf_get_int": (c_int32, c_void_p, c_char_p, POINTER(c_int64)),
    "ddf_get_real": (c_int32, c_void_p, c_char_p, POINTER(c_double)),
    "ddf_get_reals": (c_int32, c_void_p, c_char_p, c_int64, POINTER(c_double), POINTER(c_int64)),
    "ddf_get_string": (c_int32, c_void_p, c_char_p, POINTER(c_char_p)),
    "ddf_list": (c_int32, c_void_p, c_char_p, POINTER(c_char_p)),
    "ddf_load_plugin": (c_int32, c_void_p, c_char_p, POINTER(c_char_p)),
    "ddf_set_box": (c_int32, c_void_p, POINTER(c_double), POINTER(c_double), POINTER(c_int32)),
    "ddf_set_segments": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_set_network": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_double),
        c_int64,
        POINTER(c_int64),
        POINTER(c_double),
    ),
    "ddf_set_core_energies": (c_int32, c_void_p, POINTER(c_double)),
    "ddf_segment_forces": (c_int32, c_void_p, POINTER(c_double), POINTER(c_double)),
    "ddf_node_forces": (c_int32, c_void_p, POINTER(c_double)),
    "ddf_stress": (c_int32, c_void_p, c_int64, POINTER(c_double), POINTER(c_double)),
    "ddf_gradient": (c_int32, c_void_p, c_int64, POINTER(c_double), POINTER(c_double)),
    "ddf_energy": (c_int32, c_void_p, POINTER(c_double), POINTER(c_double)),
    "ddf_field_at": (
        c_int32,
        c_void_p,
        c_char_p,
        c_int64,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_estimate_error": (c_int32, c_void_p, c_int64, POINTER(c_double)),
    "ddf_freeze": (c_int32, c_void_p),
    "ddf_move_segments": (c_int32, c_void_p, POINTER(c_double), POINTER(c_double)),
    "ddf_move_nodes": (c_int32, c_void_p, POINTER(c_double)),
    "ddf_update_segments": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_update_network": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_double),
        c_int64,
        POINTER(c_int64),
        POINTER(c_double),
    ),
    "ddf_subset_forces": (
        c_int32,
        c_void_p,
        c_int32,
        c_int64,
        POINTER(c_int64),
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_trial_forces": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_int64),
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_trial_batch": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_int64),
        POINTER(c_int64),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_int32),
    ),
    "ddf_near_pairs": (c_int32, c_void_p, c_int64, POINTER(c_int64), POINTER(c_int64)),
    "ddf_pair_forces": (
        c_int32,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(c_double),
    ),
    "ddf_find_pairs": (
        c_int32,
        c_void_p,
        c_double,
        c_int64,
        POINTER(c_int64),
        POINTER(c_double),
        POINTER(c_int64),
    ),
    "ddf_set_group": (c_int32, c_void_p, c_int64, c_int64, POINTER(c_int64)),
    "ddf_group_by_distance": (c_int32, c_void_p, c_int64, POINTER(c_double)),
    "ddf_group_nodes": (c_int32, c_void_p, c_int64, c_int64, POINTER(c_int64), POINTER(c_int64)),
    "ddf_add_group_forces": (c_int32, c_void_p, c_int64, POINTER(c_double), POINTER(c_double)),
    "ddf_build_tables": (c_int32, c_void_p),
    "ddf_verify_tables": (c_int32, c_void_p, POINTER(c_char_p), POINTER(c_int64)),
    "ddf_clear_tables": (c_int32, c_void_p, POINTER(c_int64)),
}
