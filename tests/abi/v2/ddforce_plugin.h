/* The interface between ddforce and its plugins: elastic kernels, and methods that sum them.
 *
 * A plugin is a shared object that exports ddf_plugin_entry and links to nothing of ddforce.
 *
 * The sum     The core replaces segments by Gauss points, and asks for a field of all the points:
 *               field_s(x) = sum over points of K_s,wr(x - position) burgers_w line_r.
 *             A kernel supplies K, a method the distant part of the sum. The core then corrects the
 *             few segment pairs that are too close for their Gauss points.
 * Fields      Every kernel gives the stress, and this header is worded for that. A kernel may give
 *             other fields too (ddf_field). Each live kernel is for one field: wherever an array
 *             below is called `stress` or has 6 components, it has those of that field instead.
 * Units       Lengths are in core radii, Burgers vectors are of order one, and stresses are in the
 *             kernel's `modulus`. Costs are nanoseconds of one AVX2 core at 3 GHz.
 * Indices     s is in Voigt order: xx, yy, zz, yz, xz, xy. K is stored as [s][w][r].
 * Growth      Structs that start with `size` only grow at their end; read no field past `size`.
 *             The others never change. A plugin leaves zeros in what it does not know, so one that
 *             was written for version 1 is a plugin for the stress alone.
 * Failure     A function returns a status of ddforce.h, and explains a failure with host->fail. It
 *             never exits or throws.
 * Lifetime    Arguments last until the function returns, except the host and a kernel instance,
 *             which outlive every object that was created with them.
 */
#ifndef DDFORCE_PLUGIN_H
#define DDFORCE_PLUGIN_H

#include "ddforce.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { DDF_PLUGIN_ABI_VERSION = 2 };

/* ---- What the host offers ------------------------------------------------------------------ */

/* On aarch64 the level is always the baseline, which includes NEON. */
enum { DDF_SIMD_BASELINE = 0, DDF_SIMD_AVX2 = 1, DDF_SIMD_AVX512 = 2 };

/* Read-only bytes, aligned to 64, until release_table. */
typedef struct ddf_table {
  const void* data;
  int64_t bytes;
  void* owner;
} ddf_table;

/* Fills a table. It calls `allocate` once, which returns zeroed memory, or NULL if there is none.
 */
typedef ddf_status (*ddf_table_builder)(void* user, void* (*allocate)(void* sink, int64_t bytes),
                                        void* sink);

/* One item of a parallel loop. `thread` is below host->threads, and tells scratch space apart. */
typedef ddf_status (*ddf_task)(void* user, int64_t item, int32_t thread);

typedef struct ddf_host ddf_host;
struct ddf_host {
  int64_t size;
  void* self;
  int32_t threads;
  int32_t simd; /* the widest instruction set to use */
  int32_t rank;
  int32_t ranks;
  int64_t memory_limit; /* refuse a plan whose tables would take more bytes than this */

  /* Records why the call in progress fails, and returns `status`. Thread-safe. */
  ddf_status (*fail)(const ddf_host* host, ddf_status status, const char* message);
  void (*log)(const ddf_host* host, int32_t level, const char* message);
  void (*progress)(const ddf_host* host, const char* task, double fraction);

  /* The value of an option, valid until the call in progress returns: numbers (how many is the
   * result, 0 if it is unset) or text (NULL if it is unset). */
  int64_t (*option_numbers)(const ddf_host* host, const char* name, const double** values);
  const char* (*option_text)(const ddf_host* host, const char* name);

  /* Runs task(user, item, thread) for each item below `count`, in any order. */
  ddf_status (*parallel_for)(const ddf_host* host, int64_t count, ddf_task task, void* user);

  /* Finds a table in the cache, or builds it. `key` is one line of text that names everything the
   * bytes depend on, their layout included. Every rank must ask for the same tables in the same
   * order, from a kernel's create or split or a method's prepare; only one builds them. */
  ddf_status (*acquire_table)(const ddf_host* host, const char* key, ddf_table_builder build,
                              void* user, ddf_table* table);
  void (*release_table)(const ddf_host* host, ddf_table* table);

  /* Every rank sends send_bytes[r] bytes to each rank r, and receives receive_bytes[r] from it,
   * packed in rank order. With NULL for `receive`, only fills in receive_bytes. A rank that fails
   * between exchanges just returns its status: the others' next exchange then fails too. Not for
   * use within parallel_for. */
  ddf_status (*exchange)(const ddf_host* host, const void* send, const int64_t* send_bytes,
                         void* receive, int64_t* receive_bytes);

  /* Since version 2. Returns DDF_CANCELLED if the host wants the call to stop; pass that on. Call
   * it several times a second in any long loop. parallel_for does so before each item. */
  ddf_status (*checkpoint)(const ddf_host* host);
};

/* ---- Kernels ------------------------------------------------------------------------------- */

enum { DDF_MAX_COMPONENTS = 16 };

/* What a kernel can give. The stress is {"stress", 6 components, parity -1, degree -2, power 1}.
 * For ddf_energy it must give {"potential", 9, 1, -1, 1}, whose components are [w][r]: the elastic
 * energy is half the sum over points of burgers_w line_r potential_wr. */
typedef struct ddf_field {
  int64_t size;
  const char* name;
  int64_t components;
  int64_t parity;        /* K(-r) = parity K(r) */
  int64_t degree;        /* far outside the core, K(c r) = c^degree K(r) */
  int64_t modulus_power; /* its unit is the kernel's `modulus` to this power */
  const char* description;
} ddf_field;

/* A Gauss point of a segment. `line` is the segment's vector times the point's weight. */
typedef struct ddf_point {
  double position[3];
  double burgers[3];
  double line[3];
  double softening; /* see sum_points */
} ddf_point;

/* A straight segment. A field along one is kept as its two `moments`, [2][6]: its integrals over u
 * from 0 to 1, times 1 - u and then times u. They are what the two ends feel. */
typedef struct ddf_segment {
  double start[3];
  double line[3]; /* from the first end to the second */
  double burgers[3];
} ddf_segment;

/* Two segments, each of which acts on the other. */
typedef struct ddf_pair {
  double offset[3]; /* from the second's middle to the first's */
  double softening; /* see sum_pairs */
  double first_line[3];
  double first_burgers[3];
  double second_line[3];
  double second_burgers[3];
  double* moments[2]; /* along the first and the second, to be added to; pairs may share them */
} ddf_pair;

/* Independent items as columns: component c of item i is at [c * stride + i]. The stride is a
 * multiple of 16, and the padding after `count` holds finite values that may be computed on. */
typedef struct ddf_columns {
  int64_t count;
  int64_t stride;
  const double* separation; /* 3 columns: from the source (a segment's start) to the target */
  const double* line;       /* 3 columns: the source's vector; zero only in the padding */
  const double* burgers;    /* 3 columns */
  double* stress;           /* 6 columns, overwritten */
} ddf_columns;

/* Fourier modes of a Nye tensor density, as columns like the above. */
typedef struct ddf_modes {
  int64_t count;
  int64_t stride;
  int64_t real_bytes;     /* 4 or 8: the columns hold float or double */
  const void* wavevector; /* 3 columns, in units of 1 / cutoff; k = 0 gives no stress */
  const void* nye;        /* 9 columns [w][r] of real parts, then 9 of imaginary parts */
  void* stress;           /* 6 columns of real parts, then 6 of imaginary parts, overwritten */
} ddf_modes;

/* What a kernel says about itself. The host zeroes it and sets `size` and `field` beforehand. */
typedef struct ddf_kernel_traits {
  int64_t size;
  double modulus;          /* the unit of stress, such as the shear modulus */
  const char* fingerprint; /* names all that `tensor` depends on; lasts as long as the kernel */
  int64_t isotropic;       /* non-zero if K is that of Cai et al. 2006, with this ratio: */
  double poisson_ratio;
  int64_t packed_bytes;   /* of one point after pack_points */
  int64_t tile;           /* sum_points is fastest on a multiple of this many targets */
  double pair_cost;       /* of one source and one target in sum_points */
  double split_bandwidth; /* cutoff times the wavenumber past which long_range is negligible */
  double split_pair_cost; /* as pair_cost, with a split */
  double split_mode_cost; /* of one mode in long_range */

  /* Since version 2. */
  const ddf_field* field;
  double tensor_cost;      /* of K at one separation in `tensor` */
  double split_setup_cost; /* of create_split, if its tables are not in the cache */
  /* In sum_pairs: of a pair, and of each two of its points. Zeros if that is not to be called. */
  double summed_pair_cost[2];
  double exact_pair_cost; /* of a close pair of segments */
  /* What a mesh method may leave out; see long_range. Each is zero or one. */
  int64_t feels_trace;  /* the sum of K_s,ww over w is not zero */
  int64_t is_traceless; /* the field has nine components, of which 0, 4 and 8 add up to zero */
} ddf_kernel_traits;

/* K must have the parity and the degree of its field. Only create,
 * destroy and tensor are required. Without core_force there is no core energy, and without a split
 * no mesh method; the rest the core does through `tensor`, slowly. All but create, destroy and the
 * two that make and free a split are called from many threads at once. */
typedef struct ddf_kernel {
  int64_t size;

  /* Reads the material from the options. Every result is to be within `tolerance`, relative to
   * the size of K at that distance. */
  ddf_status (*create)(const ddf_host* host, double tolerance, void** kernel,
                       ddf_kernel_traits* traits);
  void (*destroy)(void* kernel);

  /* K at separations[count][3], to tensors[count][54]. Methods interpolate it at high order, so
   * its error must be smooth. */
  ddf_status (*tensor)(const void* kernel, int64_t count, const double* separations,
                       double* tensors);

  /* The stress of point sources, and of whole straight segments, one for each target. */
  ddf_status (*point_stress)(const void* kernel, const ddf_columns* items);
  ddf_status (*segment_stress)(const void* kernel, const ddf_columns* items);

  /* Rewrites points in the form that sum_points likes, packed_bytes each. */
  ddf_status (*pack_points)(const void* kernel, int64_t count, const ddf_point* points,
                            void* packed);

  /* Adds to stress[target_count][6] the stress at targets[target_count][3] of the packed points
   * listed in `sources`. K is multiplied by min(1, |r| / softening)^4, which keeps the terms that
   * the core takes out again small. With a split, its long-range part is subtracted after that. */
  ddf_status (*sum_points)(const void* kernel, const void* split, const void* packed,
                           int64_t source_count, const int64_t* sources, int64_t target_count,
                           const double* targets, double* stress);

  /* The core force on the second end of each segment for a core energy of one, with `lines`,
   * `burgers` and `forces` all [count][3]. No line is zero. */
  ddf_status (*core_force)(const void* kernel, int64_t count, const double* lines,
                           const double* burgers, double* forces);

  /* For mesh methods: K is split into a smooth long-range part, which equals K beyond `cutoff`, and
   * the rest. long_range multiplies modes by cutoff^-1 times the Fourier transform of the former,
   * the integral of K(r) exp(-i k.r). Unless the traits say feels_trace, the sum of K_s,ww over w
   * must be zero, as in Mura's formula, and a method may add any multiple of the identity to the
   * Nye tensor. */
  ddf_status (*create_split)(const void* kernel, double cutoff, void** split);
  void (*destroy_split)(void* split);
  ddf_status (*long_range)(const void* kernel, const void* split, const ddf_modes* modes);

  /* Since version 2: the fields that it gives besides the stress. create_field is as create, for
   * the one of them that is in traits->field. It may be create itself. */
  int64_t field_count;
  const ddf_field* const* fields;
  ddf_status (*create_field)(const ddf_host* host, double tolerance, void** kernel,
                             ddf_kernel_traits* traits);

  /* Since version 2: two ways to take a pair of segments once for both of them. They are optional,
   * and make forces several times faster.
   *
   * sum_pairs replaces each segment by the points of Gauss's rule, at most 12, and sums K over
   * them as sum_points does. A softening of 0 leaves K whole, and an infinite one leaves it out. */
  ddf_status (*sum_pairs)(const void* kernel, const void* split, int64_t first_points,
                          int64_t second_points, int64_t count, const ddf_pair* pairs);
  /* The double integral of K, for the pairs that the kernel has a formula or a rule for. For the
   * others it adds nothing and sets is_done to 0, and the core integrates them by quadrature. */
  ddf_status (*integrate_pairs)(const void* kernel, int64_t count, const ddf_pair* pairs,
                                uint8_t* is_done);

  /* Since version 2, and only for other fields than the stress: the field's values in a solid that
   * is under a uniform stress[6]. Without it, an applied stress adds nothing to them. */
  ddf_status (*uniform_field)(const void* kernel, const double* stress, double* values);

  /* Since version 2, and all that free surfaces need, for odd fields of degree -2. At the
   * wavevector k along each of the unit directions[count][3], the Fourier transform without a core
   * is i / |k| times waves[count][components + 6][12]. The rows are the field and then the stress.
   * The columns are those of K, and then those of a point force along x, y and z. The core must be
   * the spreading function 15 / (8 pi (r^2 + 1)^(7/2)). */
  ddf_status (*plane_waves)(const void* kernel, int64_t count, const double* directions,
                            double* waves);
} ddf_kernel;

/* A live kernel, as methods see it. They may call `tensor`, and with a split `long_range`. */
typedef struct ddf_kernel_instance {
  const ddf_kernel* functions;
  const void* self;
  const ddf_kernel_traits* traits;
} ddf_kernel_instance;

/* ---- Methods: planning --------------------------------------------------------------------- */

enum {
  DDF_TARGETS_ANYWHERE = 0, /* they may all lie in the corners of cells, or far from every source */
  DDF_TARGETS_ON_LINES = 1  /* they are the places of the sources */
};

/* The problem, the same on every rank. */
typedef struct ddf_problem {
  int64_t size;
  double tolerance; /* on the root mean square error of the distant stress, relative to the stress
                       of a random network of straight lines */
  int64_t order;    /* what the user asked for; 0 leaves it to the method */
  double shape[9];  /* the three edges of a tree cell of size one; its volume is one */
  double box[9];    /* the periodic edges, reduced; an open axis has zeros */
  int64_t periodic_axes;
  int64_t sources; /* points */
  int64_t targets;
  double line_spacing; /* sqrt(volume / line length) */
  double min_cutoff;   /* a mesh method's cutoff may not be smaller */
  /* crowding[l] is the mean number of sources that share a target's cell of size root_size / 2^l */
  double root_size;
  int64_t levels;
  const double* crowding;

  /* Since version 2. */
  int64_t target_kind; /* DDF_TARGETS_*. Never infer it from the numbers of sources and targets. */
  /* The cell that holds all sources and targets, but for periods: `box`, with an edge normal to the
   * others for each open axis. Its corner may move at every evaluation. */
  double hull[9];
  double hull_corner[3];
  /* What a cutoff c will cost the core: near_cost for each source within c + near_margin of a
   * target. */
  double near_cost;
  double near_margin;
} ddf_problem;

/* What a method means to do. The host zeroes it and sets `size` beforehand. */
typedef struct ddf_plan {
  int64_t size;
  int64_t order;

  /* Tree methods. Two cells of a level exchange expansions only if they do not touch, and: */
  double min_gap;      /* the gap between them is at least this many longest edges, */
  double min_distance; /* their centres are at least this many longest diagonals apart, */
  double min_size;     /* and their size is at least this. */
  /* An expansion is an array of reals that add; all zeros is the empty one. */
  int64_t real_bytes; /* 4 or 8 */
  int64_t multipole_reals;
  int64_t local_reals;
  double translation_cost; /* of one multipole to local */
  double cell_cost;        /* of all else that is done once a cell */
  double point_cost;       /* of one source and one target, to and from their leaves */

  /* Mesh methods. They give point_cost too, and as cell_cost that of one point of the grid. */
  double cutoff;
  double total_cost; /* the short-range pairs included */
  int64_t grid[3];

  int64_t notes[4]; /* the method's own, handed back to prepare */

  /* Since version 2. The host predicts total_cost for a tree if that is left at zero, and adds its
   * own and the kernel's tables to setup_cost, before a selector sees the plan. */
  double setup_cost; /* of prepare, if its tables are not in the cache */
  int64_t
      takes_order; /* non-zero if an order that is given without a method is meant for this one */
} ddf_plan;

/* What to build tables for. */
typedef struct ddf_setup {
  int64_t size;
  const ddf_problem* problem;
  const ddf_plan* plan;
  /* Tree methods: every target cell minus source cell that can occur, as offsets[count][3], with
   * offset 2n + 1 opposite to 2n; and the sizes of the cells that will be translated. */
  int64_t offset_count;
  const int32_t* offsets;
  int64_t size_count;
  const double* sizes;
  /* Mesh methods: the kernel's split at the plan's cutoff, until the next prepare. */
  const void* split;
} ddf_setup;

/* ---- Methods: the passes over a tree ------------------------------------------------------- */

/* A cell of size h is the set centre + h (u0 edge0 + u1 edge1 + u2 edge2) / 2, with each u in
 * [-1, 1] and the edges of `shape`. Expansions lie back to back in two pools that start aligned to
 * 64 bytes, and are named by their slot. Every pass adds to its output. */

/* Rows first to first + count of the pass's arrays belong to the expansion in `slot`. */
typedef struct ddf_leaf {
  int64_t slot;
  int64_t first;
  int64_t count;
} ddf_leaf;

/* Bit a of `octant` is set if the child is in the upper half of its parent along edge a. */
typedef struct ddf_link {
  int64_t parent;
  int64_t child;
  int64_t octant;
} ddf_link;

typedef struct ddf_translation {
  int32_t source; /* a multipole's slot */
  int32_t offset; /* a row of the setup's offsets */
} ddf_translation;

/* One level's translations. Target t takes translations[starts[t]] up to starts[t + 1]. Targets
 * are distinct, and ordered along a space-filling curve. */
typedef struct ddf_translations {
  int64_t size;
  double cell_size; /* one of the setup's sizes */
  int64_t target_count;
  const int64_t* targets; /* slots of local expansions */
  const int64_t* starts;
  const ddf_translation* translations;
} ddf_translations;

/* Segments, each of which stands for `points` points of Gauss's rule. Neighbours in the array tend
 * to be neighbours in space, and all middles lie in the hull. */
typedef struct ddf_segments {
  int64_t size;
  int64_t count;
  const ddf_segment* rows;
  int64_t points;
} ddf_segments;

/* ---- Methods ------------------------------------------------------------------------------- */

enum {
  DDF_FAMILY_DIRECT = 0,  /* nothing is distant: needs only plan */
  DDF_FAMILY_TREE = 1,    /* expansions in the cells of an octree */
  DDF_FAMILY_MESH = 2,    /* the long-range part of a split kernel, on a grid */
  DDF_FAMILY_SELECTOR = 3 /* picks among the other methods: needs only choose */
};

enum { DDF_NEEDS_ISOTROPY = 1, DDF_NEEDS_SPLIT = 2 };

typedef struct ddf_candidate {
  const char* name;
  int64_t family;
  const ddf_plan* plan;
} ddf_candidate;

/* Called from one thread, with whole batches: a method uses host->parallel_for. */
typedef struct ddf_method {
  int64_t size;
  int32_t family;
  int32_t needs; /* of the kernel */

  ddf_status (*create)(const ddf_host* host, const ddf_kernel_instance* kernel, void** method);
  void (*destroy)(void* method);

  /* Called at every evaluation, so it must be quick, and must leave what is prepared intact. Fails
   * with DDF_UNSUPPORTED if the tolerance is out of reach and no order is given. */
  ddf_status (*plan)(void* method, const ddf_problem* problem, ddf_plan* plan);

  /* Called before the passes at every evaluation. It keeps whatever the last call built that still
   * applies, so that it costs nothing when nothing has changed. */
  ddf_status (*prepare)(void* method, const ddf_setup* setup);

  /* `places` holds each row's u within its leaf, as [rows][3]. Leaves are distinct. */
  ddf_status (*points_to_multipoles)(void* method, int64_t count, const ddf_leaf* leaves,
                                     const double* places, const ddf_point* points,
                                     void* multipoles);
  /* One level's links, those of a parent next to each other. */
  ddf_status (*multipoles_to_parents)(void* method, int64_t count, const ddf_link* links,
                                      void* multipoles);
  ddf_status (*multipoles_to_locals)(void* method, const ddf_translations* level,
                                     const void* multipoles, void* locals);
  /* One level's links; children are distinct. */
  ddf_status (*locals_to_children)(void* method, int64_t count, const ddf_link* links,
                                   void* locals);
  ddf_status (*locals_to_stress)(void* method, int64_t count, const ddf_leaf* leaves,
                                 const double* places, const void* locals, double* stress);

  /* Adds to stress[target_count][6] the long-range stress of every rank's sources and all their
   * images. Along a period, positions may lie a little outside the hull. `cost` receives
   * that of this rank's part of the work. */
  ddf_status (*mesh_stress)(void* method, int64_t source_count, const ddf_point* sources,
                            int64_t target_count, const double* targets, double* stress,
                            double* cost);

  /* Picks one of the methods that can do the job. */
  ddf_status (*choose)(void* method, const ddf_problem* problem, int64_t count,
                       const ddf_candidate* candidates, int64_t* chosen);

  /* Since version 2. Zero if it sums only the stress. Otherwise it goes by traits->field, and its
   * create refuses with DDF_UNSUPPORTED a field that it cannot sum. */
  int64_t any_field;
  /* Mesh methods: so many of the box's axes may be open. They are the last edges of `hull`. */
  int64_t open_axes;
  /* Mesh methods may give this in place of mesh_stress, which spares the core an array of points.
   * It adds to the moments along each target, by Gauss's rule. */
  ddf_status (*mesh_moments)(void* method, const ddf_segments* sources, const ddf_segments* targets,
                             double* moments, double* cost);
} ddf_method;

/* ---- The entry point ----------------------------------------------------------------------- */

enum { DDF_OPTION_INT = 0, DDF_OPTION_REAL = 1, DDF_OPTION_REALS = 2, DDF_OPTION_STRING = 3 };

/* Plugins that declare the same name share the option, and must agree on its type. */
typedef struct ddf_option {
  const char* name;
  int32_t type;
  int32_t required;         /* the kernel "auto" is the one whose required options are set */
  const char* default_text; /* NULL if there is none */
  const char* description;
} ddf_option;

/* Static, with all that it points to. Exactly one of `kernel` and `method` is not NULL. */
typedef struct ddf_plugin {
  int64_t abi_version;
  int64_t size;
  const char* name;
  const char* description;
  int64_t option_count;
  const ddf_option* options;
  const ddf_kernel* kernel;
  const ddf_method* method;
} ddf_plugin;

DDF_API const ddf_plugin* ddf_plugin_entry(void);

#ifdef __cplusplus
}
#endif
#endif /* DDFORCE_PLUGIN_H */
