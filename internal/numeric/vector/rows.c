#include "rows.h"

void vector_add_rows(float *restrict dst, size_t n, const float *weights, size_t count, const float *rows,
                     size_t stride) {
    for (; count >= 4; count -= 4, weights += 4, rows += 4 * stride) { /* saves most loads and stores of dst */
        const float *a = rows, *b = a + stride, *c = b + stride, *d = c + stride;
        const float u = weights[0], v = weights[1], w = weights[2], z = weights[3];
        for (size_t i = 0; i < n; i++) dst[i] += (u * a[i] + v * b[i]) + (w * c[i] + z * d[i]);
    }
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < n; i++) dst[i] += weights[k] * rows[k * stride + i];
}
