/* An example method: a tree code that interpolates any kernel on n^3 equally spaced nodes a cell.
 *
 * A multipole holds burgers x line at each node (9 reals), a local expansion the stress (6 reals).
 * It is the idea of the built-in method `lagrange`, without its tables and Fourier transforms. */
#include <ddforce_plugin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { kMaxOrder = 6, kMaxNodes = kMaxOrder * kMaxOrder * kMaxOrder };

typedef struct {
  const ddf_host* host;
  const ddf_kernel_instance* kernel;
  int order, nodes;
  double shape[9];
  int32_t (*offsets)[3];
} Lattice;

static ddf_status create(const ddf_host* host, const ddf_kernel_instance* kernel, void** self) {
  Lattice* method = calloc(1, sizeof *method);
  if (method == NULL) return host->fail(host, DDF_OUT_OF_MEMORY, "no memory for the method");
  method->host = host;
  method->kernel = kernel;
  *self = method;
  return DDF_OK;
}

static void destroy(void* self) {
  free(((Lattice*)self)->offsets);
  free(self);
}

/* ---- Planning ---- */

static ddf_status plan(void* self, const ddf_problem* problem, ddf_plan* result) {
  const ddf_host* host = ((Lattice*)self)->host;
  /* Fitted to open random lines at depth 2 and orders 2 to 5: the error is about 0.75 / 5^n. */
  int64_t order = problem->order;
  if (order == 0) order = (int64_t)fmax(2, ceil(log(0.75 / problem->tolerance) / log(5)));
  if (order < 2 || order > kMaxOrder) {
    return host->fail(host, DDF_UNSUPPORTED, "lattice serves orders 2 to 6, and tol down to 2e-4");
  }
  const int64_t nodes = order * order * order;
  result->order = order;
  result->min_gap = 0.9;
  result->real_bytes = sizeof(double);
  result->multipole_reals = 9 * nodes;
  result->local_reals = 6 * nodes;
  /* Rough nanoseconds, from which the core chooses the depth of the tree. */
  result->translation_cost = (double)(nodes * (20 * nodes + 1000));
  result->cell_cost = (double)(20 * nodes * nodes);
  result->point_cost = (double)(20 * nodes);
  return DDF_OK;
}

static ddf_status prepare(void* self, const ddf_setup* setup) {
  Lattice* method = self;
  method->order = (int)setup->plan->order;
  method->nodes = method->order * method->order * method->order;
  memcpy(method->shape, setup->problem->shape, sizeof method->shape);
  if (setup->offset_count == 0) return DDF_OK;
  const size_t bytes = (size_t)setup->offset_count * sizeof *method->offsets;
  void* offsets = realloc(method->offsets, bytes);
  if (offsets == NULL) return method->host->fail(method->host, DDF_OUT_OF_MEMORY, "no memory");
  method->offsets = memcpy(offsets, setup->offsets, bytes);
  return DDF_OK;
}

/* ---- Interpolation ---- */

/* A point's index along one axis of a grid of n^3. */
static int along(int n, int point, int axis) {
  return (axis == 0 ? point : axis == 1 ? point / n : point / n / n) % n;
}

/* Each node's Lagrange polynomial at the place u in [-1, 1]^3. */
static void node_weights(const Lattice* method, const double* u, double* weights) {
  const int n = method->order;
  double basis[3][kMaxOrder];
  for (int axis = 0; axis < 3; ++axis) {
    const double t = (u[axis] + 1) * (n - 1) / 2;
    for (int i = 0; i < n; ++i) {
      basis[axis][i] = 1;
      for (int j = 0; j < n; ++j) basis[axis][i] *= i == j ? 1 : (t - j) / (i - j);
    }
  }
  for (int i = 0; i < method->nodes; ++i) {
    weights[i] = basis[0][along(n, i, 0)] * basis[1][along(n, i, 1)] * basis[2][along(n, i, 2)];
  }
}

static void spread(const Lattice* method, const double* u, const double* nye, double* multipole) {
  double weights[kMaxNodes];
  node_weights(method, u, weights);
  for (int i = 0; i < 9 * method->nodes; ++i) multipole[i] += weights[i / 9] * nye[i % 9];
}

static void gather(const Lattice* method, const double* u, const double* local, double* stress) {
  double weights[kMaxNodes];
  node_weights(method, u, weights);
  for (int i = 0; i < 6 * method->nodes; ++i) stress[i % 6] += weights[i / 6] * local[i];
}

static void place_in_parent(int n, int node, int64_t octant, double* u) {
  for (int axis = 0; axis < 3; ++axis) {
    u[axis] = (double)along(n, node, axis) / (n - 1) + (double)(octant >> axis & 1) - 1;
  }
}

/* ---- Up and down the tree ---- */

static ddf_status points_to_multipoles(void* self, int64_t count, const ddf_leaf* leaves,
                                       const double* places, const ddf_point* points, void* pool) {
  const Lattice* method = self;
  double(*multipoles)[9 * method->nodes] = pool;
  for (const ddf_leaf* leaf = leaves; leaf < leaves + count; ++leaf) {
    for (int64_t row = leaf->first; row < leaf->first + leaf->count; ++row) {
      double nye[9];
      for (int c = 0; c < 9; ++c) nye[c] = points[row].burgers[c / 3] * points[row].line[c % 3];
      spread(method, &places[3 * row], nye, multipoles[leaf->slot]);
    }
  }
  return DDF_OK;
}

static ddf_status multipoles_to_parents(void* self, int64_t count, const ddf_link* links,
                                        void* pool) {
  const Lattice* method = self;
  double(*multipoles)[method->nodes][9] = pool;
  for (const ddf_link* link = links; link < links + count; ++link) {
    for (int node = 0; node < method->nodes; ++node) {
      double u[3];
      place_in_parent(method->order, node, link->octant, u);
      spread(method, u, multipoles[link->child][node], (double*)multipoles[link->parent]);
    }
  }
  return DDF_OK;
}

static ddf_status locals_to_children(void* self, int64_t count, const ddf_link* links, void* pool) {
  const Lattice* method = self;
  double(*locals)[method->nodes][6] = pool;
  for (const ddf_link* link = links; link < links + count; ++link) {
    for (int node = 0; node < method->nodes; ++node) {
      double u[3];
      place_in_parent(method->order, node, link->octant, u);
      gather(method, u, (double*)locals[link->parent], locals[link->child][node]);
    }
  }
  return DDF_OK;
}

static ddf_status locals_to_stress(void* self, int64_t count, const ddf_leaf* leaves,
                                   const double* places, const void* pool, double* stress) {
  const Lattice* method = self;
  for (const ddf_leaf* leaf = leaves; leaf < leaves + count; ++leaf) {
    const double* local = (const double*)pool + leaf->slot * 6 * method->nodes;
    for (int64_t row = leaf->first; row < leaf->first + leaf->count; ++row) {
      gather(method, &places[3 * row], local, &stress[6 * row]);
    }
  }
  return DDF_OK;
}

/* ---- Across the tree ---- */

typedef struct {
  const Lattice* method;
  const ddf_translations* level;
  const double* multipoles;
  double* locals;
} Pass;

static void contract(const double* tensor, const double* nye, double* stress) {
  for (int s = 0; s < 6; ++s) {
    double sum = 0;
    for (int c = 0; c < 9; ++c) sum += tensor[9 * s + c] * nye[c];
    stress[s] += sum;
  }
}

/* Adds the stress of every source node at the target node that is step[3] nodes further on. */
static void add_pairs(int n, const int* step, const double* tensor, const double* multipole,
                      double* local) {
  int first[3], end[3];
  for (int axis = 0; axis < 3; ++axis) {
    first[axis] = step[axis] < 0 ? -step[axis] : 0;
    end[axis] = step[axis] < 0 ? n : n - step[axis];
  }
  for (int z = first[2]; z < end[2]; ++z) {
    for (int y = first[1]; y < end[1]; ++y) {
      for (int x = first[0]; x < end[0]; ++x) {
        const int source = x + n * (y + n * z);
        const int target = source + step[0] + n * (step[1] + n * step[2]);
        contract(tensor, &multipole[9 * source], &local[6 * target]);
      }
    }
  }
}

/* The nodes of two cells are at only (2n - 1)^3 different separations. */
static ddf_status translate(const Pass* pass, ddf_translation translation, double* local) {
  const Lattice* method = pass->method;
  const int n = method->order, span = 2 * n - 1;
  const double* multipole = pass->multipoles + (int64_t)translation.source * 9 * method->nodes;
  for (int i = 0; i < span * span * span; ++i) {
    int step[3];
    double separation[3] = {0, 0, 0}, tensor[54];
    for (int axis = 0; axis < 3; ++axis) {
      step[axis] = along(span, i, axis) - (n - 1);
      const double cells = method->offsets[translation.offset][axis] + step[axis] / (n - 1.0);
      for (int c = 0; c < 3; ++c) {
        separation[c] += cells * pass->level->cell_size * method->shape[3 * axis + c];
      }
    }
    const ddf_status status =
        method->kernel->functions->tensor(method->kernel->self, 1, separation, tensor);
    if (status != DDF_OK) return status;
    add_pairs(n, step, tensor, multipole, local);
  }
  return DDF_OK;
}

static ddf_status translate_to_target(void* user, int64_t target, int32_t thread) {
  (void)thread;
  const Pass* pass = user;
  const ddf_translations* level = pass->level;
  double* local = pass->locals + level->targets[target] * 6 * pass->method->nodes;
  ddf_status status = DDF_OK;
  for (int64_t i = level->starts[target]; i < level->starts[target + 1] && status == DDF_OK; ++i) {
    status = translate(pass, level->translations[i], local);
  }
  return status;
}

static ddf_status multipoles_to_locals(void* self, const ddf_translations* level,
                                       const void* multipoles, void* locals) {
  Pass pass = {self, level, multipoles, locals};
  const ddf_host* host = pass.method->host;
  return host->parallel_for(host, level->target_count, translate_to_target, &pass);
}

static const ddf_method kMethod = {
    .size = sizeof(ddf_method),
    .family = DDF_FAMILY_TREE,
    .create = create,
    .destroy = destroy,
    .plan = plan,
    .prepare = prepare,
    .points_to_multipoles = points_to_multipoles,
    .multipoles_to_parents = multipoles_to_parents,
    .multipoles_to_locals = multipoles_to_locals,
    .locals_to_children = locals_to_children,
    .locals_to_stress = locals_to_stress,
};

static const ddf_plugin kPlugin = {
    .abi_version = DDF_PLUGIN_ABI_VERSION,
    .size = sizeof(ddf_plugin),
    .name = "lattice",
    .description = "Example method: interpolation on equally spaced nodes",
    .method = &kMethod,
};

const ddf_plugin* ddf_plugin_entry(void) { return &kPlugin; }
