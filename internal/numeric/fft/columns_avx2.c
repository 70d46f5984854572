#include "columns.h"

#define LANES 8
#include "stockham.h"

#if FFT_HAS_AVX2
__attribute__((target("avx2,fma")))
#endif
void fft_columns_8(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                   size_t width, size_t from, size_t to, const float *roots, float *scratch) {
    columns(re, im, out_re, out_im, n, width, from, to, roots, scratch);
}
