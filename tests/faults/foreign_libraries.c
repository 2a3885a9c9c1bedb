/* A host with libraries of its own, whose functions have the names of those that ddforce uses. Like
 * MKL's wrappers, its FFTW cannot make our plans, and like libfftw3_omp it has no lock. None of
 * them may be called: the dynamic linker would offer them to the library and the plugins first. */
#include <ddforce.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static int foreign_calls = 0;

#define FOREIGN(name, symbol)              \
  void* name(void) __asm__(symbol);        \
  void* name(void) {                       \
    printf("the host's %s ran\n", symbol); \
    ++foreign_calls;                       \
    return NULL;                           \
  }
#define FOREIGN_FFTW(name) \
  FOREIGN(wide_##name, "fftw_" #name) FOREIGN(narrow_##name, "fftwf_" #name)

FOREIGN_FFTW(plan_guru64_dft)
FOREIGN_FFTW(plan_guru64_dft_r2c)
FOREIGN_FFTW(execute_dft)
FOREIGN_FFTW(execute_dft_r2c)
FOREIGN_FFTW(destroy_plan)
FOREIGN_FFTW(make_planner_thread_safe)
FOREIGN(hash, "XXH3_64bits")
FOREIGN(supported_targets, "_ZN3hwy16SupportedTargetsEv")
FOREIGN(set_log_level, "_ZN6spdlog6logger9set_levelENS_5level10level_enumE")

static void ignore(void* user, int32_t level, const char* message) {
  (void)user, (void)level, (void)message;
}

/* The forces on a triangle in a periodic box. */
static int evaluate(const char* method, int64_t depth, double tol, double forces[9]) {
  static const double origin[3] = {0}, edges[9] = {90, 0, 0, 0, 90, 0, 0, 0, 90};
  static const double nodes[9] = {10, 10, 10, 50, 20, 15, 25, 50, 40};
  static const double burgers[9] = {0, 0, 1, 0, 0, 1, 0, 0, 1};
  static const int64_t links[6] = {0, 1, 1, 2, 2, 0};
  static const int32_t periodic[3] = {1, 1, 1};
  ddf_context* ddf = NULL;
  const int failed =
      ddf_create(&ddf) || ddf_set_log_callback(ddf, ignore, NULL) || ddf_set_real(ddf, "mu", 1) ||
      ddf_set_real(ddf, "nu", 0.3) || ddf_set_real(ddf, "core_radius", 1) ||
      ddf_set_real(ddf, "tol", tol) || ddf_set_string(ddf, "method", method) ||
      ddf_set_int(ddf, "depth", depth) || ddf_set_box(ddf, origin, edges, periodic) ||
      ddf_set_network(ddf, 3, nodes, 3, links, burgers) || ddf_node_forces(ddf, forces);
  if (failed) printf("%s: %s\n", method, ddf_message(ddf));
  ddf_destroy(ddf);
  return !failed;
}

static int meets(const char* method, int64_t depth, double tol, const double exact[9]) {
  double forces[9], misses = 0, sizes = 0;
  if (!evaluate(method, depth, tol, forces)) return 0;
  for (int i = 0; i < 9; ++i) {
    misses += pow(forces[i] - exact[i], 2);
    sizes += pow(exact[i], 2);
  }
  printf("%s: error %.1e at tol %.0e\n", method, sqrt(misses / sizes), tol);
  return sqrt(misses / sizes) <= tol;
}

static int module_transforms(const char* path) {
  int (*transforms_a_pulse)(void) = NULL;
  void* symbol = dlsym(dlopen(path, RTLD_NOW | RTLD_NODELETE), "transforms_a_pulse");
  memcpy(&transforms_a_pulse, &symbol, sizeof symbol); /* ISO C has no cast between the two */
  return symbol != NULL && transforms_a_pulse();
}

/* An argument names the module built from shared_fftw.cpp. */
int main(int argc, char** argv) {
  if (argc > 1 && !module_transforms(argv[1])) return 1;
  double exact[9];
  const int right = evaluate("direct", -1, 1e-8, exact) && meets("lagrange", 2, 1e-2, exact) &&
                    meets("ewald", -1, 1e-2, exact) && meets("ewald", -1, 1e-7, exact);
  return right && foreign_calls == 0 ? 0 : 1;
}
