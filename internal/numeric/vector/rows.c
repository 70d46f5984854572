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

void vector_mix(float *dst, const float *src, size_t n, float a, float b) {
    if (dst == src)
        for (size_t i = 0; i < n; i++) dst[i] = a * dst[i] + b * dst[i];
    else
        for (size_t i = 0; i < n; i++) dst[i] = a * dst[i] + b * src[i];
}

void vector_multiply(float *dst, const float *src, size_t n) {
    for (size_t i = 0; i < n; i++) dst[i] *= src[i];
}

void vector_multiply_complex(float *restrict re, float *restrict im, const float *by_re, const float *by_im, size_t n) {
    for (size_t i = 0; i < n; i++) {
        const float real = re[i] * by_re[i] - im[i] * by_im[i];
        im[i] = re[i] * by_im[i] + im[i] * by_re[i];
        re[i] = real;
    }
}

void vector_transpose(float *restrict dst, const float *src, size_t count, size_t height, size_t stride) {
    enum { BAND = 16 }; /* rows, which fill a cache line of the result */
    for (size_t top = 0; top < height; top += BAND) {
        size_t rows = height - top < BAND ? height - top : BAND;
        for (size_t x = 0; x < count; x++) {
            const float *from = src + top * stride + x;
            float *to = dst + x * height + top;
            if (rows == BAND)
                for (size_t y = 0; y < BAND; y++) to[y] = from[y * stride];
            else
                for (size_t y = 0; y < rows; y++) to[y] = from[y * stride];
        }
    }
}
