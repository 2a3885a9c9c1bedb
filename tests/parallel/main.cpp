// Every rank runs every test. They use CHECK, as a REQUIRE would leave the other ranks waiting.
#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "tests/parallel/group.hpp"

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  doctest::Context tests(argc, argv);
  tests.setOption("minimal", ddforce::tests::Group::world().rank > 0);
  const int status = tests.run();
  MPI_Finalize();
  return status;
}
