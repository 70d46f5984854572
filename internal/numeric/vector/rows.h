#include <stddef.h>
#include <stdint.h>

/* Adds to dst[0..n) `count` rows, which start `stride` apart, each times its weight. */
void vector_add_rows(float *dst, size_t n, const float *weights, size_t count, const float *rows, size_t stride);

/* Sets dst to a * dst + b * src. The two may be the same. */
void vector_mix(float *dst, const float *src, size_t n, float a, float b);

void vector_multiply(float *dst, const float *src, size_t n);

void vector_multiply_complex(float *re, float *im, const float *by_re, const float *by_im, size_t n);

/* Writes `count` columns of a matrix, whose `height` rows start `stride` apart, as packed rows. */
void vector_transpose(float *dst, const float *src, size_t count, size_t height, size_t stride);

/* Brings each value within [-1, 1], and returns whether any was more than `slack` beyond. */
int vector_clamp(float *dst, size_t n, float slack);

enum { VECTOR_LANES = 4 };

/* Sets each dst[i] to a weighted sum of `count` values from src[firsts[i]] on. count is a multiple of VECTOR_LANES. */
void vector_dots(float *dst, size_t n, const float *weights, size_t count, const int32_t *firsts, const float *src);
