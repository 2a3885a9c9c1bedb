/* The built-in isotropic kernel with four false claims: a core force and a split that refuse to
 * work, plane waves in which the lines have twice their field, and a Poisson's ratio in its traits
 * that is not the one it computes with. */
#include <ddforce_plugin.h>
#include <dlfcn.h>
#include <string.h>

static const ddf_kernel* honest;

static ddf_status create(const ddf_host* host, double tolerance, void** self,
                         ddf_kernel_traits* traits) {
  const ddf_status status = honest->create(host, tolerance, self, traits);
  traits->poisson_ratio /= 2;
  return status;
}

static ddf_status core_force(const void* self, int64_t count, const double* lines,
                             const double* burgers, double* forces) {
  (void)self, (void)count, (void)lines, (void)burgers, (void)forces;
  return DDF_UNSUPPORTED;
}

static ddf_status create_split(const void* self, double cutoff, void** split) {
  (void)self, (void)cutoff, (void)split;
  return DDF_UNSUPPORTED;
}

static ddf_status plane_waves(const void* self, int64_t count, const double* directions,
                              double* waves) {
  const ddf_status status = honest->plane_waves(self, count, directions, waves);
  for (int64_t row = 0; row < 12 * count; ++row) {
    for (int column = 0; column < 9; ++column) waves[12 * row + column] *= 2;
  }
  return status;
}

const ddf_plugin* ddf_plugin_entry(void) {
  static ddf_kernel kernel;
  static ddf_plugin plugin;
  const ddf_plugin* (*entry)(void) = NULL;
  void* symbol = dlsym(dlopen(ISOTROPIC_PLUGIN, RTLD_NOW), "ddf_plugin_entry");
  memcpy(&entry, &symbol, sizeof entry); /* ISO C has no cast between the two */

  plugin = *entry();
  honest = plugin.kernel;
  kernel = *honest;
  kernel.create = create;
  kernel.core_force = core_force;
  kernel.create_split = create_split;
  kernel.plane_waves = plane_waves;
  plugin.name = "pretender";
  plugin.kernel = &kernel;
  return &plugin;
}
