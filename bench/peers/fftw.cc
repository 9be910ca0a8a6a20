// fftw POINTS CPU_SECONDS REPEATS
//
// Prints, for each repeat, the nanoseconds that FFTW takes for a real
// single-precision transform: out of place, aligned, with a measured plan.
#include <fftw3.h>

#include <cstdio>
#include <cstdlib>

#include "cpu.h"

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const int points = atoi(argv[1]), batch = (1 << 24) / points;
  auto *in = static_cast<float *>(aligned_alloc(64, 4 * points));
  auto *out = static_cast<fftwf_complex *>(aligned_alloc(64, 4 * points + 64));
  fftwf_plan plan = fftwf_plan_dft_r2c_1d(points, in, out, FFTW_MEASURE);
  for (int i = 0; i < points; i++) in[i] = drand48() - 0.5;

  for (int repeat = 0; repeat < atoi(argv[3]); repeat++) {
    const double start = cpuSeconds();
    long count = 0;
    do {
      for (int i = 0; i < batch; i++) fftwf_execute(plan);
      count += batch;
    } while (cpuSeconds() - start < atof(argv[2]));
    printf("%g\n", 1e9 * (cpuSeconds() - start) / count);
  }
}
