/* A host built from the header of release 0.2. It makes the calls that came with that release on a
 * square loop, and loads a kernel and a method that are built likewise. */
#include <ddforce.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kNodes = 4, kReals = 3 * kNodes };

static ddf_context* ddf;

static void expect(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "failed: %s\n%s\n", what, ddf_message(ddf));
  exit(1);
}
#define EXPECT(condition) expect(condition, #condition)
#define OK(call) expect((call) == DDF_OK, #call)

static int is_near(double value, double exact) { return fabs(value / exact - 1) < 1e-2; }

static double positions[kReals];

static void set_square(double side) {
  static const int64_t links[] = {0, 1, 1, 2, 2, 3, 3, 0};
  static const double burgers[kReals] = {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1};
  const double corners[kReals] = {0, 0, 20, side, 0, 20, side, side, 20, 0, side, 20};
  for (int i = 0; i < kReals; ++i) positions[i] = corners[i];
  OK(ddf_set_network(ddf, kNodes, positions, kNodes, links, burgers));
}

static double energy_of_square(double side) {
  double elastic = 0, core = 0;
  set_square(side);
  OK(ddf_energy(ddf, &elastic, &core));
  return elastic;
}

static int32_t cancel(void* user) { return user != NULL; }

int main(int argc, char** argv) {
  EXPECT(argc == 3);
  OK(ddf_create(&ddf));
  OK(ddf_set_real(ddf, "mu", 1));
  OK(ddf_set_real(ddf, "nu", 0.25));
  OK(ddf_set_real(ddf, "core_radius", 3));
  OK(ddf_set_real(ddf, "tol", 1e-4));

  /* As the side grows by one, each of the four sides moves out by a half. */
  const double slope = (energy_of_square(63) - energy_of_square(57)) / 6;
  double forces[kReals], summed[kReals] = {0};
  set_square(60);
  OK(ddf_node_forces(ddf, forces));
  EXPECT(is_near(4 * forces[0], slope));

  const double radius = 10;
  OK(ddf_group_by_distance(ddf, 1, &radius));
  OK(ddf_add_group_forces(ddf, 0, positions, summed));
  OK(ddf_add_group_forces(ddf, DDF_GROUP_REST, positions, summed));
  EXPECT(is_near(summed[0], forces[0]));

  const double point[3] = {10, 25, 0};
  double stress[6], gradient[9];
  OK(ddf_stress(ddf, 1, point, stress));
  OK(ddf_gradient(ddf, 1, point, gradient));
  EXPECT(is_near(gradient[2] + gradient[6], stress[4]));

  OK(ddf_set_cancel_callback(ddf, cancel, ddf));
  EXPECT(ddf_stress(ddf, 1, point, stress) == DDF_CANCELLED);
  OK(ddf_set_cancel_callback(ddf, NULL, NULL));

  const double origin[3] = {0}, edges[9] = {200, 0, 0, 0, 200, 0, 0, 0, 100};
  const int32_t periodic[3] = {1, 1, 0};
  double on_face[6];
  OK(ddf_set_box(ddf, origin, edges, periodic));
  OK(ddf_set_string(ddf, "surfaces", "z-"));
  OK(ddf_stress(ddf, 1, point, on_face));
  EXPECT(fabs(on_face[4]) < 1e-2 * fabs(stress[4]));

  OK(ddf_load_plugin(ddf, argv[1], NULL));
  OK(ddf_load_plugin(ddf, argv[2], NULL));
  const int32_t open[3] = {0};
  OK(ddf_set_box(ddf, origin, edges, open));
  OK(ddf_unset(ddf, "surfaces"));
  OK(ddf_set_string(ddf, "kernel", "textbook"));
  OK(ddf_set_real(ddf, "young", 2.5));
  OK(ddf_set_real(ddf, "poisson", 0.25));
  OK(ddf_set_string(ddf, "method", "lattice"));
  OK(ddf_set_real(ddf, "tol", 2e-2));
  OK(ddf_node_forces(ddf, summed));
  EXPECT(is_near(summed[0], forces[0]));
  ddf_destroy(ddf);
  return 0;
}
