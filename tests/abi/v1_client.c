/* A host built from the version 1 header, which loads a kernel and a method built likewise, and
 * compares their forces with those of today's built-in ones. */
#include <ddforce.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kLoops = 60, kSegments = 3 * kLoops, kReals = 3 * kSegments };

static ddf_context* ddf;

static void expect(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "failed: %s\n%s\n", what, ddf_message(ddf));
  exit(1);
}
#define EXPECT(condition) expect(condition, #condition)
#define OK(call) expect((call) == DDF_OK, #call)

static void set_triangles(void) {
  double p1[kSegments][3], p2[kSegments][3], burgers[kSegments][3] = {{0}};
  for (int s = 0; s < kSegments; ++s) {
    const int loop = s / 3;
    for (int axis = 0; axis < 3; ++axis) {
      const double corner = 1000 * fmod(loop * sqrt(2 + axis * (axis + 4)), 1);
      p1[s][axis] = corner + 60 * (axis == s % 3);
      p2[s][axis] = corner + 60 * (axis == (s + 1) % 3);
    }
    burgers[s][loop % 3] = 1;
  }
  OK(ddf_set_segments(ddf, kSegments, p1[0], p2[0], burgers[0]));
}

static double distance_from(const double* reference) {
  double f1[kReals], f2[kReals], error = 0, size = 0;
  OK(ddf_segment_forces(ddf, f1, f2));
  for (int i = 0; i < kReals; ++i) {
    error = hypot(error, f1[i] - reference[i]);
    size = hypot(size, reference[i]);
  }
  printf("relative difference %.2e\n", error / size);
  return error / size;
}

int main(int argc, char** argv) {
  OK(ddf_create(&ddf));
  EXPECT(argc == 3);
  EXPECT(ddf_set_real(ddf, "no_such_option", 1) == DDF_UNKNOWN_NAME);
  OK(ddf_set_real(ddf, "mu", 1));
  OK(ddf_set_real(ddf, "nu", 0.25));
  OK(ddf_set_real(ddf, "core_radius", 3));
  OK(ddf_set_real(ddf, "tol", 1e-6));
  set_triangles();
  double reference[kReals], unused[kReals];
  OK(ddf_segment_forces(ddf, reference, unused));

  const char* name = NULL;
  OK(ddf_load_plugin(ddf, argv[1], &name));
  OK(ddf_set_string(ddf, "kernel", "textbook"));
  OK(ddf_set_real(ddf, "young", 2.5));
  OK(ddf_set_real(ddf, "poisson", 0.25));
  OK(ddf_set_real(ddf, "tol", 1e-4));
  EXPECT(distance_from(reference) < 1e-4);

  OK(ddf_load_plugin(ddf, argv[2], &name));
  OK(ddf_set_string(ddf, "method", "lattice"));
  OK(ddf_set_real(ddf, "tol", 2e-2));
  OK(ddf_set_int(ddf, "depth", 2));
  EXPECT(distance_from(reference) < 2e-2);
  int64_t translations = 0;
  OK(ddf_get_int(ddf, "count.translations", &translations));
  EXPECT(translations > 0);
  ddf_destroy(ddf);
  return 0;
}
