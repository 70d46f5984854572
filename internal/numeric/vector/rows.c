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

int vector_clamp(float *dst, size_t n, float slack) {
    int beyond = 0;
    for (size_t i = 0; i < n; i++) {
        const float v = dst[i], low = v < -1 ? -1 : v;
        beyond |= __builtin_fabsf(v) > 1 + slack;
        dst[i] = low > 1 ? 1 : low;
    }
    return beyond;
}

typedef float lanes __attribute__((vector_size(VECTOR_LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

static inline __attribute__((always_inline)) lanes products(const float *weights, const float *src, size_t count) {
    lanes sum = *(const lanes *)weights * *(const lanes *)src;
    for (size_t k = VECTOR_LANES; k < count; k += VECTOR_LANES) sum += *(const lanes *)(weights + k) * *(const lanes *)(src + k);
    return sum;
}

static inline lanes pairs_summed(lanes a, lanes b) { return (lanes){a[0], a[2], b[0], b[2]} + (lanes){a[1], a[3], b[1], b[3]}; }

static inline __attribute__((always_inline)) void dots(float *restrict dst, size_t n, const float *weights, size_t count,
                                                       const int32_t *firsts, const float *src) {
    size_t i = 0;
    for (; i + 4 <= n; i += 4) {
        lanes sums[4];
        for (size_t j = 0; j < 4; j++) sums[j] = products(weights + (i + j) * count, src + firsts[i + j], count);
        *(lanes *)(dst + i) = pairs_summed(pairs_summed(sums[0], sums[1]), pairs_summed(sums[2], sums[3]));
    }
    for (; i < n; i++) {
        const lanes sum = products(weights + i * count, src + firsts[i], count);
        dst[i] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }
}

void vector_dots(float *dst, size_t n, const float *weights, size_t count, const int32_t *firsts, const float *src) {
    switch (count) { /* A constant count unrolls. */
    case 4: dots(dst, n, weights, 4, firsts, src); break;
    case 8: dots(dst, n, weights, 8, firsts, src); break;
    default: dots(dst, n, weights, count, firsts, src);
    }
}
