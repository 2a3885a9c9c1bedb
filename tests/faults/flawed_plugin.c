/* A tree method that computes nothing. A macro gives it a flaw that the loader must find; with
 * AT_RUN_TIME it loads, and fails in the function that the option "fail_in" names. */
#include <ddforce_plugin.h>
#include <string.h>

static ddf_status step(void* self, const char* name) {
  const ddf_host* host = self;
  if (strcmp(host->option_text(host, "fail_in"), name) != 0) return DDF_OK;
  return host->fail(host, DDF_IO_FAILURE, name);
}

static ddf_status create(const ddf_host* host, const ddf_kernel_instance* kernel, void** self) {
  (void)kernel;
  *self = (void*)host;
  return step(*self, "create");
}

static void destroy(void* self) { (void)self; }

static ddf_status plan(void* self, const ddf_problem* problem, ddf_plan* made) {
  (void)problem;
  made->order = 1;
  made->real_bytes = step(self, "nonsense") == DDF_OK ? 8 : 3;
  made->multipole_reals = made->local_reals = 1;
  made->translation_cost = 1e9;
  const ddf_host* host = self;
  return strcmp(host->option_text(host, "fail_in"), "status") == 0 ? 77 : step(self, "plan");
}

static ddf_status task(void* self, int64_t item, int32_t thread) {
  (void)thread;
  return item == 50 ? step(self, "task") : DDF_OK;
}

static ddf_status prepare(void* self, const ddf_setup* setup) {
  (void)setup;
  const ddf_host* host = self;
  const ddf_status status = host->parallel_for(host, 100, task, self);
  return status != DDF_OK ? status : step(self, "prepare");
}

static ddf_status gather(void* self, int64_t count, const ddf_leaf* leaves, const double* places,
                         const ddf_point* points, void* multipoles) {
  (void)count, (void)leaves, (void)places, (void)points, (void)multipoles;
  return step(self, "gather");
}

static ddf_status shift(void* self, int64_t count, const ddf_link* links, void* expansions) {
  (void)self, (void)count, (void)links, (void)expansions;
  return DDF_OK;
}

static ddf_status translate(void* self, const ddf_translations* level, const void* multipoles,
                            void* locals) {
  (void)level, (void)multipoles, (void)locals;
  return step(self, "translate");
}

static ddf_status scatter(void* self, int64_t count, const ddf_leaf* leaves, const double* places,
                          const void* locals, double* stress) {
  (void)count, (void)leaves, (void)places, (void)locals, (void)stress;
  return step(self, "scatter");
}

static ddf_method method = {.size = sizeof(ddf_method),
                            .family = DDF_FAMILY_TREE,
                            .create = create,
                            .destroy = destroy,
                            .plan = plan,
                            .prepare = prepare,
                            .points_to_multipoles = gather,
                            .multipoles_to_parents = shift,
                            .multipoles_to_locals = translate,
                            .locals_to_children = shift,
                            .locals_to_stress = scatter};

static const ddf_option kOption = {"fail_in", DDF_OPTION_STRING, 0, "", "Where to fail"};

static ddf_plugin plugin = {
    DDF_PLUGIN_ABI_VERSION, sizeof(ddf_plugin), "flawed", "For tests", 1, &kOption, NULL, &method};

#ifdef NO_ENTRY
#define ddf_plugin_entry misspelt_entry
#endif

const ddf_plugin* ddf_plugin_entry(void) {
#if defined(TOO_NEW)
  plugin.abi_version = DDF_PLUGIN_ABI_VERSION + 1;
#elif defined(SHORT_TABLE)
  method.size = 40;
#elif defined(NO_FUNCTION)
  method.multipoles_to_locals = NULL;
#endif
  return &plugin;
}
