/* An example kernel: isotropic elasticity from Young's modulus and Poisson's ratio, written
 * straight from the formula of Cai et al. 2006. With R = sqrt(r^2 + 1), in units of mu and a,
 *
 *   K_ab,mk = R_,ipp (e_ima d_bk + e_imb d_ak) / (8 pi)
 *           + e_imk (R_,iab - d_ab R_,ipp) / (4 pi (1 - nu))
 *
 * where m belongs to the Burgers vector and k to the line. */
#include <ddforce_plugin.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double kPi = 3.14159265358979323846;
static const int kVoigt[6][2] = {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};

typedef struct {
  double nu;
  char fingerprint[64];
} Textbook;

static double option(const ddf_host* host, const char* name) {
  const double* values = NULL;
  return host->option_numbers(host, name, &values) == 1 ? values[0] : NAN;
}

static ddf_status create(const ddf_host* host, double tolerance, void** self,
                         ddf_kernel_traits* traits) {
  (void)tolerance; /* the formula is exact */
  const double young = option(host, "young"), nu = option(host, "poisson");
  if (!(young > 0 && nu > -1 && nu < 0.5)) {
    char message[128];
    snprintf(message, sizeof message,
             "expected young > 0 and -1 < poisson < 0.5, but got %g and %g", young, nu);
    return host->fail(host, DDF_INVALID_ARGUMENT, message);
  }
  Textbook* kernel = malloc(sizeof *kernel);
  if (kernel == NULL) return host->fail(host, DDF_OUT_OF_MEMORY, "no memory for the kernel");
  kernel->nu = nu;
  snprintf(kernel->fingerprint, sizeof kernel->fingerprint, "textbook 1 nu=%a", nu);
  traits->modulus = young / (2 * (1 + nu));
  traits->fingerprint = kernel->fingerprint;
  *self = kernel;
  return DDF_OK;
}

static double levi_civita(int i, int j, int k) { return (i - j) * (j - k) * (k - i) / 2.0; }

static void one_tensor(double nu, const double* x, double* out) {
  const double r2 = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
  const double inverse3 = 1 / ((r2 + 1) * sqrt(r2 + 1)), inverse5 = inverse3 / (r2 + 1);
  for (int entry = 0; entry < 54; ++entry) {
    const int a = kVoigt[entry / 9][0], b = kVoigt[entry / 9][1], m = entry / 3 % 3, k = entry % 3;
    out[entry] = 0;
    for (int i = 0; i < 3; ++i) {
      const double r_ipp = x[i] * (3 * r2 * inverse5 - 5 * inverse3);
      const double r_iab = 3 * x[i] * x[a] * x[b] * inverse5 -
                           ((i == a) * x[b] + (i == b) * x[a] + (a == b) * x[i]) * inverse3;
      out[entry] +=
          r_ipp * (levi_civita(i, m, a) * (b == k) + levi_civita(i, m, b) * (a == k)) / (8 * kPi) +
          levi_civita(i, m, k) * (r_iab - (a == b) * r_ipp) / (4 * kPi * (1 - nu));
    }
  }
}

static ddf_status tensor(const void* self, int64_t count, const double* separations,
                         double* tensors) {
  const Textbook* kernel = self;
  for (int64_t i = 0; i < count; ++i) one_tensor(kernel->nu, separations + 3 * i, tensors + 54 * i);
  return DDF_OK;
}

static const ddf_option kOptions[] = {
    {"young", DDF_OPTION_REAL, 1, NULL, "Young's modulus"},
    {"poisson", DDF_OPTION_REAL, 1, NULL, "Poisson's ratio"},
};

static const ddf_kernel kKernel = {
    .size = sizeof(ddf_kernel), .create = create, .destroy = free, .tensor = tensor};

static const ddf_plugin kPlugin = {
    .abi_version = DDF_PLUGIN_ABI_VERSION,
    .size = sizeof(ddf_plugin),
    .name = "textbook",
    .description = "Example kernel: isotropic, straight from the formula",
    .option_count = 2,
    .options = kOptions,
    .kernel = &kKernel,
};

const ddf_plugin* ddf_plugin_entry(void) { return &kPlugin; }
