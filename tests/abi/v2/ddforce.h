/* ddforce: elastic forces on dislocation segments. This header is the whole host interface.
 *
 * Conventions
 *   Units      Any consistent set.
 *   Segments   A segment runs from p1 to p2, and its Burgers vector belongs to that direction.
 *   Arrays     Vectors are double[n][3], which is Fortran's x(3,n). Stresses are double[n][6] in
 *              the order xx, yy, zz, yz, xz, xy. Indices start at 0. An array of no rows may be
 *              NULL.
 *   Ownership  The caller owns every array; inputs are copied before the call returns. A string
 *              that the library hands out belongs to the context, and lasts until the next call
 *              on it other than ddf_message.
 *   Failure    A call that fails leaves its outputs and the context as they were, and ddf_message
 *              names the cause. The library never exits, throws or prints.
 *   Threads    One context serves one host thread at a time, except for trials. Contexts are
 *              independent.
 *   Process    A call computes in the default floating-point environment, and gives the host's back
 *              as it was. A forked child may use the contexts that it inherits, if they have no
 *              communicator and no call was in progress on them.
 *   Text       In messages and listings, control characters are spelled out: \t, \n, \r or \xNN.
 *   Ranks      After ddf_set_communicator, every rank makes the calls marked "Collective" in the
 *              same order, each with the rows that it owns. They fail on all ranks or on none.
 */
#ifndef DDFORCE_H
#define DDFORCE_H

#include <stdint.h>

/* Of this header. ddf_version gives that of the library. */
#define DDF_VERSION_MAJOR 0
#define DDF_VERSION_MINOR 2
#define DDF_VERSION_PATCH 0

#define DDF_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ddf_context ddf_context;

/* Later releases may add statuses: treat any other than DDF_OK as a failure. */
typedef int32_t ddf_status;
enum {
  DDF_OK = 0,
  DDF_INVALID_ARGUMENT = 1, /* a value that is not finite, out of range or of the wrong type */
  DDF_UNKNOWN_NAME = 2,     /* no such option, result or plugin */
  DDF_NOT_READY = 3,        /* something that the call needs has not been given yet */
  DDF_UNSUPPORTED = 4,      /* the method cannot serve this kernel, box or tolerance */
  DDF_LIMIT_EXCEEDED = 5,   /* past one of the documented limits */
  DDF_MOVED_TOO_FAR = 6,    /* the frozen far field no longer applies */
  DDF_OUT_OF_MEMORY = 7,
  DDF_PLUGIN_FAILURE = 8, /* a plugin cannot be loaded, or broke its contract */
  DDF_IO_FAILURE = 9,
  DDF_INTERNAL_ERROR = 10,
  DDF_CANCELLED = 11 /* by the host's callback, on this rank or another */
};

enum { DDF_LOG_DEBUG = 0, DDF_LOG_INFO = 1, DDF_LOG_WARNING = 2 };

/* ---- Contexts ------------------------------------------------------------------------------ */

/* The release, as "major.minor.patch". The string is static. */
DDF_API const char* ddf_version(void);

/* The name of a status, such as "DDF_NOT_READY". The string is static. */
DDF_API const char* ddf_status_name(ddf_status status);

/* Makes a context, which the caller owns until ddf_destroy. */
DDF_API ddf_status ddf_create(ddf_context** context);

/* Frees a context; NULL is allowed. With a communicator, every rank calls it. */
DDF_API void ddf_destroy(ddf_context* context);

/* Why the last call on the context failed; empty after a success. Never NULL. A thread that has
 * made a trial gets the message of its own. */
DDF_API const char* ddf_message(const ddf_context* context);

/* Callbacks run during a call on the context, one at a time, and must not call the library. Their
 * strings last until they return. NULL switches a callback off, which is the default. */
typedef void (*ddf_log_callback)(void* user, int32_t level, const char* message);
typedef void (*ddf_progress_callback)(void* user, const char* task, double fraction);
DDF_API ddf_status ddf_set_log_callback(ddf_context* context, ddf_log_callback callback,
                                        void* user);
DDF_API ddf_status ddf_set_progress_callback(ddf_context* context, ddf_progress_callback callback,
                                             void* user);

/* Lets the host stop a long call. The thread that made the call asks the callback as the work
 * starts, and then about twenty times a second. If that returns non-zero on any rank, the call
 * fails with DDF_CANCELLED within a second, on all ranks if it is collective. */
typedef int32_t (*ddf_cancel_callback)(void* user);
DDF_API ddf_status ddf_set_cancel_callback(ddf_context* context, ddf_cancel_callback callback,
                                           void* user);

/* Shares the work among the ranks of a communicator, given as its Fortran handle (MPI_Comm_c2f)
 * and duplicated. The host initialises MPI, and with threads asks for at least
 * MPI_THREAD_FUNNELED. An intercommunicator is refused, as is an MPI that ddforce was not built
 * for. A failure that MPI returns later is DDF_IO_FAILURE. Collective. */
DDF_API ddf_status ddf_set_communicator(ddf_context* context, int64_t fortran_handle);

/* ---- Options and results, by name ---------------------------------------------------------- */

/* ddf_set_string sets an option of any type from its text; lists are separated by commas. */
DDF_API ddf_status ddf_set_int(ddf_context* context, const char* name, int64_t value);
DDF_API ddf_status ddf_set_real(ddf_context* context, const char* name, double value);
DDF_API ddf_status ddf_set_reals(ddf_context* context, const char* name, int64_t count,
                                 const double* values);
DDF_API ddf_status ddf_set_string(ddf_context* context, const char* name, const char* value);

/* Puts an option back to its default. */
DDF_API ddf_status ddf_unset(ddf_context* context, const char* name);

/* These read an option, or a result of the last evaluation: "chosen.*", "count.*", "time.*" or
 * "cost.*". ddf_get_reals writes at most `capacity` values, and how many there are to `count`.
 * ddf_get_string gives a value of any type as text. */
DDF_API ddf_status ddf_get_int(ddf_context* context, const char* name, int64_t* value);
DDF_API ddf_status ddf_get_real(ddf_context* context, const char* name, double* value);
DDF_API ddf_status ddf_get_reals(ddf_context* context, const char* name, int64_t capacity,
                                 double* values, int64_t* count);
DDF_API ddf_status ddf_get_string(ddf_context* context, const char* name, const char** value);

/* A listing as text: one line a row, with tabs between the columns. Later releases may add
 * columns at the end.
 *   "options"  name, type (int, real, reals or string), default, owner, description
 *   "results"  name, type, value
 *   "plugins"  name, kind (method or kernel), path, description
 *   "fields"   name, components, kernel, description
 *   "tables"   path, bytes, key
 *   "simd"     the instruction sets that this machine runs, widest first */
DDF_API ddf_status ddf_list(ddf_context* context, const char* topic, const char** text);

/* Loads the plugin at `path`, which then goes before any other of its name. `name` receives that
 * name, and may be NULL. */
DDF_API ddf_status ddf_load_plugin(ddf_context* context, const char* path, const char** name);

/* ---- The network --------------------------------------------------------------------------- */

/* The box: its corner, its three edge vectors in turn, and for each edge whether it is periodic
 * (non-zero) or open. Without a box every axis is open. */
DDF_API ddf_status ddf_set_box(ddf_context* context, const double* origin, const double* edges,
                               const int32_t* periodic);

/* Replaces the network by a list of segments. Along periodic axes each goes to the nearest image
 * of its p2, unless the option "fold_segments" is 0. Collective. */
DDF_API ddf_status ddf_set_segments(ddf_context* context, int64_t count, const double* p1,
                                    const double* p2, const double* burgers);

/* Replaces the network by nodes, and segments that each join the two nodes links[i][0] and
 * links[i][1]. Collective. */
DDF_API ddf_status ddf_set_network(ddf_context* context, int64_t node_count,
                                   const double* positions, int64_t segment_count,
                                   const int64_t* links, const double* burgers);

/* Gives each segment a core energy of its own, in place of the option "core_energy", until the
 * network is set or updated again. NULL goes back to the option. */
DDF_API ddf_status ddf_set_core_energies(ddf_context* context, const double* energies);

/* ---- Forces and stresses ------------------------------------------------------------------- */

/* The force on both ends of every segment: elastic, plus core and applied if set. On a frozen
 * network the far part is the frozen one. Collective. */
DDF_API ddf_status ddf_segment_forces(ddf_context* context, double* f1, double* f2);

/* The same summed at each node of ddf_set_network, over this rank's segments. Collective. */
DDF_API ddf_status ddf_node_forces(ddf_context* context, double* forces);

/* The stress of the network at any points, plus the applied stress if set. Collective. */
DDF_API ddf_status ddf_stress(ddf_context* context, int64_t count, const double* points,
                              double* stress);

/* The elastic displacement gradient at any points, as gradient[count][i][j] = du_i/dx_j. Its
 * symmetric part is the elastic strain, with that of the applied stress if set, and the rest is the
 * rotation of the lattice. Collective. */
DDF_API ddf_status ddf_gradient(ddf_context* context, int64_t count, const double* points,
                                double* gradient);

/* The energy of the whole network, the same on every rank; in a periodic box, that of one cell. Its
 * gradient in the nodes is minus their elastic and core forces. The work of an applied stress is
 * not in it, and a frozen network is taken where it is now. Fails with DDF_UNSUPPORTED where the
 * energy diverges, which it can with one or two periodic axes. Collective. */
DDF_API ddf_status ddf_energy(ddf_context* context, double* elastic, double* core);

/* Any field that the kernel gives, at any points, as values[count][components]. ddf_list names the
 * fields and their numbers of components. Collective. */
DDF_API ddf_status ddf_field_at(ddf_context* context, const char* name, int64_t components,
                                int64_t count, const double* points, double* values);

/* Estimates the relative error of the elastic nodal forces, from about `samples` nodes that are
 * summed again a hundred times more accurately. Collective. */
DDF_API ddf_status ddf_estimate_error(ddf_context* context, int64_t samples, double* error);

/* ---- Within a time step -------------------------------------------------------------------- */

/* Evaluates the network, and splits each segment's force in two. The near part comes from the
 * segments now within the option "near_radius"; that list of pairs is kept, and their forces follow
 * the nodes. The far part is the stress of all the rest, and is frozen. It stays so until the
 * network, the box, the communicator or an option that the elastic forces depend on is set again.
 * Collective. */
DDF_API ddf_status ddf_freeze(ddf_context* context);

/* Moves the segments, or the nodes, of a frozen network. Fails with DDF_MOVED_TOO_FAR, and moves
 * nothing, if one would be farther than the option "max_move" from where it was frozen: set the
 * network and freeze it again. With the option "refreeze" the call does that by itself.
 * Collective. */
DDF_API ddf_status ddf_move_segments(ddf_context* context, const double* p1, const double* p2);
DDF_API ddf_status ddf_move_nodes(ddf_context* context, const double* positions);

/* Like ddf_set_segments and ddf_set_network, but a frozen network stays frozen. They are for after
 * splits, merges and remeshing: the rows may be others, in any order, as long as each segment lies
 * within "max_move" of this rank's frozen ones. If one does not, they act as the moves do. Rows
 * that have not changed cost almost nothing. Collective. */
DDF_API ddf_status ddf_update_segments(ddf_context* context, int64_t count, const double* p1,
                                       const double* p2, const double* burgers);
DDF_API ddf_status ddf_update_network(ddf_context* context, int64_t node_count,
                                      const double* positions, int64_t segment_count,
                                      const int64_t* links, const double* burgers);

/* The parts of the force, to be combined with `|`. */
enum { DDF_PART_FAR = 1, DDF_PART_NEAR = 2, DDF_PART_CORE = 4, DDF_PART_APPLIED = 8 };
enum { DDF_PART_ALL = 15 };

/* The chosen parts of the forces on `count` segments of a frozen network: those in `indices`, or
 * with NULL the first `count`. The cost does not depend on the size of the network. */
DDF_API ddf_status ddf_subset_forces(ddf_context* context, int32_t parts, int64_t count,
                                     const int64_t* indices, double* f1, double* f2);

/* The forces that `count` trial segments would feel if they replaced the segments `replaced` of a
 * frozen network, which stays as it is. The cost does not depend on the size of the network. Fails
 * with DDF_MOVED_TOO_FAR if a trial segment strays farther than "max_move" from the frozen ones.
 * Any number of threads may make trials at once, while the context has no other call. */
DDF_API ddf_status ddf_trial_forces(ddf_context* context, int64_t replaced_count,
                                    const int64_t* replaced, int64_t count, const double* p1,
                                    const double* p2, const double* burgers, double* f1,
                                    double* f2);

/* Many such trials, each independent of the others, on the context's threads. Trial t takes the
 * next sizes[t][0] entries of `replaced`, and the next sizes[t][1] rows of the arrays after it.
 * `core_energies` may be NULL, for the option's. If `statuses` is not NULL, a trial that strays
 * gets DDF_MOVED_TOO_FAR there and no forces, and the others get DDF_OK. */
DDF_API ddf_status ddf_trial_batch(ddf_context* context, int64_t trial_count, const int64_t* sizes,
                                   const int64_t* replaced, const double* p1, const double* p2,
                                   const double* burgers, const double* core_energies, double* f1,
                                   double* f2, ddf_status* statuses);

/* The pairs (i <= j) of this rank's segments that make up the near part of a frozen network, as
 * pairs[n][2]. Writes at most `capacity` of them, and how many there are to `count`. With free
 * surfaces the near part also holds their images, which ddf_pair_forces leaves out. */
DDF_API ddf_status ddf_near_pairs(ddf_context* context, int64_t capacity, int64_t* pairs,
                                  int64_t* count);

/* ---- Pairs, and groups of them ------------------------------------------------------------- */

/* The elastic forces within given pairs of segments, the second at its image nearest the first; no
 * network is needed. points[count][4][3] holds p1, p2 of the first and p1, p2 of the second,
 * burgers[count][2][3] their Burgers vectors, and forces[count][4][3] receives the force on each of
 * the four ends. A segment paired with itself gives its self force, twice. */
DDF_API ddf_status ddf_pair_forces(ddf_context* context, int64_t count, const double* points,
                                   const double* burgers, double* forces);

/* The pairs (i <= j) of this rank's segments that are within `radius` of each other, in ascending
 * order, as pairs[n][2] and distances[n]. Writes at most `capacity` of them, and how many there are
 * to `count`. A segment is at distance 0 from itself. Two that share an end are as far apart as the
 * free end of the shorter is from the longer, which says how fast their force changes. */
DDF_API ddf_status ddf_find_pairs(ddf_context* context, double radius, int64_t capacity,
                                  int64_t* pairs, double* distances, int64_t* count);

/* Makes pairs[count][2] of this rank's segments the group of that number, from 0 to 63. Each pair
 * meets at the image that is nearest now. A segment paired with itself brings its self force, and
 * its core and applied forces too. Groups need a network of ddf_set_network, which need not be
 * frozen. They last until it is set or updated, or until anything is set that would thaw it. */
DDF_API ddf_status ddf_set_group(ddf_context* context, int64_t group, int64_t count,
                                 const int64_t* pairs);

/* Replaces all groups. Group g gets the pairs, at any image, that are within radii[g] and not
 * within the radius before it, by the distance of ddf_find_pairs. */
DDF_API ddf_status ddf_group_by_distance(ddf_context* context, int64_t count, const double* radii);

/* The nodes that a group acts on, in ascending order. Writes at most `capacity` of them, and how
 * many there are to `count`. */
DDF_API ddf_status ddf_group_nodes(ddf_context* context, int64_t group, int64_t capacity,
                                   int64_t* nodes, int64_t* count);

/* Adds to forces[node_count][3] those of a group, with the nodes at positions[node_count][3]. The
 * network does not move, and the positions may be any distance from it, up to half a period. Only
 * the rows of the group's nodes are touched, so the cost does not depend on the size of the
 * network.
 *
 * DDF_GROUP_REST is the whole force less that of all groups. It takes a full evaluation, and is
 * collective. */
enum { DDF_GROUP_REST = -1 };
DDF_API ddf_status ddf_add_group_forces(ddf_context* context, int64_t group,
                                        const double* positions, double* forces);

/* ---- The table cache ----------------------------------------------------------------------- */

/* Builds the tables for the present options, box and network, and stores them in the cache.
 * Evaluations build what they miss by themselves, so this is never required. Collective. */
DDF_API ddf_status ddf_build_tables(ddf_context* context);

/* Reads every cached table in full. `report` receives a line for each, with tabs between its path
 * and "ok" or what is wrong with it, and `damaged` how many are not ok. */
DDF_API ddf_status ddf_verify_tables(ddf_context* context, const char** report, int64_t* damaged);

/* Deletes the cached tables, and nothing else in their folder. `removed` may be NULL. */
DDF_API ddf_status ddf_clear_tables(ddf_context* context, int64_t* removed);

#ifdef __cplusplus
}
#endif
#endif /* DDFORCE_H */
