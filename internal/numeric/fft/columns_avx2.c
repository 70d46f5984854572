#include "columns.h"

#define LANES 8
#if FFT_HAS_AVX2
#define TARGET __attribute__((target("avx2,fma")))
#else
#define TARGET
#endif
#include "passes.h"

TARGET void fft_columns_8(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                          size_t width, size_t from, size_t to, const float *roots, float *scratch) {
    columns(re, im, out_re, out_im, n, width, from, to, roots, scratch);
}

TARGET void fft_real_8(enum fft_pass pass, float *re, float *im, float *pix, fft_shape shape, int from, int to,
                       const float *roots, float *scratch) {
    real(pass, re, im, pix, shape, from, to, roots, scratch);
}
