#include <stddef.h>

enum { FFT_LANES = 4 };

/* Transforms columns [from, to) of a matrix of n rows, and writes each as a row of the output.
 * roots holds exp(-2 pi i k / n) for each k < n; scratch has room for 4 * n * FFT_LANES floats. */
void fft_columns(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                 size_t width, size_t from, size_t to, const float *roots, float *scratch);
