/* The built-in isotropic kernel with three false claims: a core force and a split that refuse to
 * work, and a Poisson's ratio in its traits that is not the one it computes with. */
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
  plugin.name = "pretender";
  plugin.kernel = &kernel;
  return &plugin;
}
