/* The passes of two-dimensional transforms, over LANES lines at a time. */
#include <string.h>

#include "stockham.h"

enum { AHEAD = 24 }; /* rows; the processor does not foresee strides this long */

INLINE void columns(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                    size_t width, size_t from, size_t to, const float *roots, float *scratch) {
    for (size_t first = from; first < to; first += LANES) {
        size_t count = to - first < LANES ? to - first : LANES;
        point *x = (point *)scratch;
        for (size_t i = 0; i < n; i++) {
            if (i + AHEAD < n) {
                __builtin_prefetch(re + (i + AHEAD) * width + first);
                __builtin_prefetch(im + (i + AHEAD) * width + first);
            }
            if (count == LANES) {
                x[i] = (point){*(const lanes *)(re + i * width + first), *(const lanes *)(im + i * width + first)};
            } else {
                memset(x + i, 0, sizeof *x);
                memcpy(&x[i].re, re + i * width + first, count * sizeof(float));
                memcpy(&x[i].im, im + i * width + first, count * sizeof(float));
            }
        }
        x = transformed(x, n, roots);
        size_t stored = 0;
        for (; count == LANES && stored + LANES <= n; stored += LANES) {
            store_turned(&x[stored].re, 2, out_re + first * n + stored, n);
            store_turned(&x[stored].im, 2, out_im + first * n + stored, n);
        }
        for (size_t lane = 0; lane < count; lane++) {
            for (size_t i = stored; i < n; i++) {
                out_re[(first + lane) * n + i] = x[i].re[lane];
                out_im[(first + lane) * n + i] = x[i].im[lane];
            }
        }
    }
}

/* The row of pix that holds row y of the matrix, or NULL. */
INLINE float *row_of(float *pix, fft_shape s, int y) {
    return y < s.top || y >= s.bottom ? NULL : pix + (size_t)(y - s.top) * (size_t)(s.right - s.left);
}

/* A strip of 2 * LANES real columns goes through as one complex one, and is untangled by its symmetry. */
INLINE void strip_forward(float *re, float *im, float *pix, fft_shape s, int first, const float *roots, point *x) {
    const int from = first > s.left ? first : s.left, to = first + 2 * LANES < s.right ? first + 2 * LANES : s.right;
    const int n = s.height;
    for (int y = 0; y < n; y++) {
        const float *row = row_of(pix, s, y), *later = row_of(pix, s, y + AHEAD);
        if (later && from < to) __builtin_prefetch(later + (to - 1 - s.left));
        if (row && to - from == 2 * LANES) {
            x[y] = (point){*(const lanes *)(row + (from - s.left)), *(const lanes *)(row + (from - s.left) + LANES)};
            continue;
        }
        x[y] = (point){{0}, {0}};
        if (row && from < to) memcpy((float *)(x + y) + (from - first), row + (from - s.left), (size_t)(to - from) * sizeof(float));
    }
    if (from < to) x = transformed(x, n, roots);
    for (int low = 0; low <= n / 2; low += LANES) {
        point left[LANES], right[LANES];
        for (int i = 0; i < LANES; i++) {
            const point z = x[low + i], twin = x[low + i ? n - low - i : 0];
            left[i] = (point){(z.re + twin.re) * 0.5f, (z.im - twin.im) * 0.5f};
            right[i] = (point){(z.im + twin.im) * 0.5f, (twin.re - z.re) * 0.5f};
        }
        const size_t at = (size_t)low * s.width + first * LANES;
        store_turned(&left->re, 2, re + at, LANES);
        store_turned(&left->im, 2, im + at, LANES);
        store_turned(&right->re, 2, re + at + LANES * LANES, LANES);
        store_turned(&right->im, 2, im + at + LANES * LANES, LANES);
    }
}

/* Swapping real and imaginary parts, before and after, makes the transform its own inverse. */
INLINE void strip_backward(float *re, float *im, float *pix, fft_shape s, int first, const float *roots, point *x) {
    const int from = first > s.left ? first : s.left, to = first + 2 * LANES < s.right ? first + 2 * LANES : s.right;
    const int n = s.height;
    if (from >= to) return;
    for (int low = 0; low <= n / 2; low += LANES) {
        point left[LANES], right[LANES];
        const size_t at = (size_t)low * s.width + first * LANES;
        store_turned((const lanes *)(re + at), 1, (float *)&left->re, 2 * LANES);
        store_turned((const lanes *)(im + at), 1, (float *)&left->im, 2 * LANES);
        store_turned((const lanes *)(re + at) + LANES, 1, (float *)&right->re, 2 * LANES);
        store_turned((const lanes *)(im + at) + LANES, 1, (float *)&right->im, 2 * LANES);
        for (int i = 0; i < LANES && low + i <= n / 2; i++) {
            const point a = left[i], b = right[i];
            x[low + i ? n - low - i : 0] = (point){b.re - a.im, a.re + b.im};
            x[low + i] = (point){a.im + b.re, a.re - b.im};
        }
    }
    x = transformed(x, n, roots);
    const float scale = 1 / ((float)s.width * (float)n);
    for (int y = 0; y < n; y++) {
        float *row = row_of(pix, s, y), *later = row_of(pix, s, y + AHEAD);
        if (later) __builtin_prefetch(later + (to - 1 - s.left));
        const point line = {x[y].im * scale, x[y].re * scale};
        if (row && to - from == 2 * LANES) {
            *(lanes *)(row + (from - s.left)) = line.re;
            *(lanes *)(row + (from - s.left) + LANES) = line.im;
        } else if (row) {
            memcpy(row + (from - s.left), (const float *)&line + (from - first), (size_t)(to - from) * sizeof(float));
        }
    }
}

/* A band is LANES rows of a spectrum, interleaved. */
INLINE void band(lanes *re, lanes *im, size_t n, const float *roots, point *x) {
    for (size_t i = 0; i < n; i++) x[i] = (point){re[i], im[i]};
    x = transformed(x, n, roots);
    for (size_t i = 0; i < n; i++) re[i] = x[i].re, im[i] = x[i].im;
}

INLINE void real(enum fft_pass pass, float *re, float *im, float *pix, fft_shape s, int from, int to, const float *roots,
                 float *scratch) {
    for (int i = from; i < to; i++) {
        const size_t at = (size_t)i * s.width;
        switch (pass) {
        case FFT_STRIPS_FORWARD: strip_forward(re, im, pix, s, 2 * LANES * i, roots, (point *)scratch); break;
        case FFT_BANDS: band((lanes *)re + at, (lanes *)im + at, s.width, roots, (point *)scratch); break;
        case FFT_STRIPS_BACKWARD: strip_backward(re, im, pix, s, 2 * LANES * i, roots, (point *)scratch); break;
        }
    }
}
