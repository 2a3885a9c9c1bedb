/* Square loops in a periodic box, shared out among MPI ranks. Each rank passes the segments that it
 * owns and gets their forces back, which it compares with an evaluation of its own. */
#include <ddforce.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { kLoops = 100, kSegments = 4 * kLoops };

static double p1[kSegments][3], p2[kSegments][3], burgers[kSegments][3];

static void check(const ddf_context* ddf, ddf_status status) {
  if (status == DDF_OK) return;
  fprintf(stderr, "%s: %s\n", ddf_status_name(status), ddf_message(ddf));
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static void make_loops(void) {
  const double square[5][3] = {{0, 0, 0}, {80, 0, 0}, {80, 80, 0}, {0, 80, 0}, {0, 0, 0}};
  for (int s = 0; s < kSegments; ++s) {
    const int loop = s / 4, side = s % 4;
    for (int axis = 0; axis < 3; ++axis) {
      const double corner = 1000 * fmod(loop * sqrt(2 + axis * axis + axis * 4), 1);
      p1[s][axis] = corner + square[side][axis];
      p2[s][axis] = corner + square[side + 1][axis];
    }
    burgers[s][loop % 3] = 1;
  }
}

/* The ranks of `communicator` together hold the network; this one has `count` from `first` on. */
static void evaluate(MPI_Comm communicator, int first, int count, double f1[][3], double f2[][3]) {
  const double origin[3] = {0, 0, 0}, edges[9] = {1000, 0, 0, 0, 1000, 0, 0, 0, 1000};
  const int32_t periodic[3] = {1, 1, 1};
  ddf_context* ddf = NULL;
  const ddf_status created = ddf_create(&ddf);
  check(ddf, created);
  check(ddf, ddf_set_communicator(ddf, MPI_Comm_c2f(communicator)));
  check(ddf, ddf_set_real(ddf, "mu", 50e9));
  check(ddf, ddf_set_real(ddf, "nu", 0.3));
  check(ddf, ddf_set_real(ddf, "core_radius", 2));
  check(ddf, ddf_set_real(ddf, "tol", 1e-4));
  check(ddf, ddf_set_int(ddf, "threads", 1));
  check(ddf, ddf_set_box(ddf, origin, edges, periodic));
  check(ddf, ddf_set_segments(ddf, count, p1[first], p2[first], burgers[first]));
  check(ddf, ddf_segment_forces(ddf, f1[first], f2[first]));
  ddf_destroy(ddf);
}

int main(int argc, char** argv) {
  int rank = 0, ranks = 1;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  make_loops();

  static double shared[2][kSegments][3], alone[2][kSegments][3];
  const int first = kSegments * rank / ranks, end = kSegments * (rank + 1) / ranks;
  evaluate(MPI_COMM_WORLD, first, end - first, shared[0], shared[1]);
  evaluate(MPI_COMM_SELF, 0, kSegments, alone[0], alone[1]);

  double difference = 0, size = 0;
  for (int s = first; s < end; ++s) {
    for (int axis = 0; axis < 3; ++axis) {
      difference = hypot(difference, shared[0][s][axis] - alone[0][s][axis]);
      size = hypot(size, alone[0][s][axis]);
    }
  }
  printf("rank %d: %d segments, %.1e from the serial forces\n", rank, end - first,
         difference / size);
  MPI_Finalize();
  return difference <= 2e-4 * size ? 0 : 1;
}
