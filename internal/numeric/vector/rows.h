#include <stddef.h>

/* Adds to dst[0..n) `count` rows, which start `stride` apart, each times its weight. */
void vector_add_rows(float *dst, size_t n, const float *weights, size_t count, const float *rows, size_t stride);
