/* A time loop: a circular prismatic loop climbs inwards under its own stress.
 *
 * Its energy is mu b^2 R (ln(8 R / a) - 1) / (2 (1 - nu)) (Cai et al. 2006), so with a mobility of
 * one it shrinks at the rate dR/dt = -mu b^2 ln(8 R / a) / (4 pi (1 - nu) R). */
#include <ddforce.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kNodes = 48, kSteps = 200 };
static const double kPi = 3.14159265358979323846;
static const double kMu = 1, kNu = 0.3, kCoreRadius = 2, kFirstRadius = 100, kTimeStep = 25;

static ddf_context* ddf;
static double nodes[kNodes][3], burgers[kNodes][3];
static int64_t links[kNodes][2];

static void check(ddf_status status) {
  if (status == DDF_OK) return;
  fprintf(stderr, "%s: %s\n", ddf_status_name(status), ddf_message(ddf));
  exit(1);
}

static double known_rate(double radius) {
  return -kMu * log(8 * radius / kCoreRadius) / (4 * kPi * (1 - kNu) * radius);
}

static void make_loop(void) {
  for (int i = 0; i < kNodes; ++i) {
    nodes[i][0] = kFirstRadius * cos(2 * kPi * i / kNodes);
    nodes[i][1] = kFirstRadius * sin(2 * kPi * i / kNodes);
    links[i][0] = i;
    links[i][1] = (i + 1) % kNodes;
    burgers[i][2] = 1;
  }
}

static void take_step(void) {
  double forces[kNodes][3];
  check(ddf_set_network(ddf, kNodes, nodes[0], kNodes, links[0], burgers[0]));
  check(ddf_node_forces(ddf, forces[0]));
  const double length = hypot(nodes[1][0] - nodes[0][0], nodes[1][1] - nodes[0][1]);
  for (int i = 0; i < kNodes; ++i) {
    for (int axis = 0; axis < 3; ++axis) nodes[i][axis] += kTimeStep * forces[i][axis] / length;
  }
}

int main(void) {
  check(ddf_create(&ddf));
  check(ddf_set_real(ddf, "mu", kMu));
  check(ddf_set_real(ddf, "nu", kNu));
  check(ddf_set_real(ddf, "core_radius", kCoreRadius));
  make_loop();

  double radius = kFirstRadius, known = kFirstRadius;
  puts("#   time   radius    known");
  for (int step = 1; step <= kSteps; ++step) {
    take_step();
    radius = hypot(nodes[0][0], nodes[0][1]);
    known += kTimeStep * known_rate(known);
    if (step % 25 == 0) printf("%8.0f %8.3f %8.3f\n", step * kTimeStep, radius, known);
  }
  ddf_destroy(ddf);

  /* The polygon and the finite core account for a few parts in a thousand. */
  return fabs(radius - known) < 0.005 * (kFirstRadius - known) ? 0 : 1;
}
