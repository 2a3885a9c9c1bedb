/* A method that sums directly, and so is right whenever it agrees to work. The option "refuse" says
 * what it turns down, though its table claims everything. */
#include <ddforce_plugin.h>
#include <string.h>

static int refuses(const ddf_host* host, const char* what) {
  return strcmp(host->option_text(host, "refuse"), what) == 0;
}

static ddf_status create(const ddf_host* host, const ddf_kernel_instance* kernel, void** self) {
  *self = (void*)host;
  if (refuses(host, "crystals") && !kernel->traits->isotropic) {
    return host->fail(host, DDF_UNSUPPORTED, "no crystals");
  }
  return DDF_OK;
}

static void destroy(void* self) { (void)self; }

static ddf_status plan(void* self, const ddf_problem* problem, ddf_plan* made) {
  (void)made;
  const ddf_host* host = self;
  if ((refuses(host, "periods") && problem->periodic_axes > 0) ||
      (refuses(host, "accuracy") && problem->tolerance < 4e-3) ||
      (refuses(host, "threads") && host->threads > 1)) {
    return host->fail(host, DDF_UNSUPPORTED, "not this one");
  }
  return DDF_OK;
}

static const ddf_method kMethod = {.size = sizeof(ddf_method),
                                   .family = DDF_FAMILY_DIRECT,
                                   .create = create,
                                   .destroy = destroy,
                                   .plan = plan};

static const ddf_option kOption = {"refuse", DDF_OPTION_STRING, 0, "", "What to refuse"};

static const ddf_plugin kPlugin = {DDF_PLUGIN_ABI_VERSION,
                                   sizeof(ddf_plugin),
                                   "pretender",
                                   "For tests",
                                   1,
                                   &kOption,
                                   NULL,
                                   &kMethod};

const ddf_plugin* ddf_plugin_entry(void) { return &kPlugin; }
