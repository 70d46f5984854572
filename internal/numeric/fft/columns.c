/* A Stockham transform of several columns at once. It is C because the compiler then uses vector
 * instructions, which Go's does not. */
#include "columns.h"

#include <string.h>

typedef float lanes __attribute__((vector_size(FFT_LANES * sizeof(float)), aligned(4), may_alias));
typedef struct {
    lanes re, im;
} point;

static inline void turn(point *out, const point *in, const float *root) {
    point turned = {in->re * root[0] - in->im * root[1], in->re * root[1] + in->im * root[0]};
    *out = turned;
}

/* Each pass takes `stride` interleaved transforms of length radix * m to radix * stride of length m. */
static void pass4(const point *x, point *y, size_t m, size_t stride, const float *roots) {
    for (size_t p = 0; p < m; p++) {
        for (size_t q = 0; q < stride; q++) {
            const point *a = x + q + stride * p, *b = a + stride * m, *c = b + stride * m, *d = c + stride * m;
            point even = {a->re + c->re, a->im + c->im}, odd = {b->re + d->re, b->im + d->im};
            point u = {a->re - c->re, a->im - c->im}, v = {b->im - d->im, d->re - b->re};
            point *out = y + q + stride * 4 * p;
            out[0] = (point){even.re + odd.re, even.im + odd.im};
            turn(out + stride, &(point){u.re + v.re, u.im + v.im}, roots + 2 * p * stride);
            turn(out + 2 * stride, &(point){even.re - odd.re, even.im - odd.im}, roots + 4 * p * stride);
            turn(out + 3 * stride, &(point){u.re - v.re, u.im - v.im}, roots + 6 * p * stride);
        }
    }
}

static void pass(const point *x, point *y, size_t radix, size_t m, size_t stride, const float *roots) {
    for (size_t p = 0; p < m; p++) {
        for (size_t q = 0; q < stride; q++) {
            const point *in = x + q + stride * p;
            point *out = y + q + stride * radix * p;
            /* Outputs k and radix - k share their products. */
            for (size_t k = 0; 2 * k <= radix; k++) {
                point cosines = in[0], sines = {{0}, {0}};
                for (size_t j = 1, angle = k; j < radix; j++) {
                    const point *term = in + j * stride * m;
                    const float *root = roots + 2 * angle * stride * m;
                    cosines.re += term->re * root[0], cosines.im += term->im * root[0];
                    sines.re -= term->im * root[1], sines.im += term->re * root[1];
                    angle += angle + k < radix ? k : k - radix;
                }
                turn(out + k * stride, &(point){cosines.re + sines.re, cosines.im + sines.im},
                     roots + 2 * p * k * stride);
                if (k > 0 && 2 * k < radix)
                    turn(out + (radix - k) * stride, &(point){cosines.re - sines.re, cosines.im - sines.im},
                         roots + 2 * p * (radix - k) * stride);
            }
        }
    }
}

void fft_columns(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                 size_t width, size_t from, size_t to, const float *roots, float *scratch) {
    for (size_t first = from; first < to; first += FFT_LANES) {
        size_t count = to - first < FFT_LANES ? to - first : FFT_LANES;
        point *x = (point *)scratch, *y = x + n;
        for (size_t i = 0; i < n; i++) {
            if (count == FFT_LANES) {
                x[i] = (point){*(const lanes *)(re + i * width + first), *(const lanes *)(im + i * width + first)};
            } else {
                memset(x + i, 0, sizeof *x);
                memcpy(&x[i].re, re + i * width + first, count * sizeof(float));
                memcpy(&x[i].im, im + i * width + first, count * sizeof(float));
            }
        }
        for (size_t left = n, stride = 1; left > 1;) {
            size_t radix = left % 4 == 0 ? 4 : 2;
            while (left % radix) radix++;
            left /= radix;
            if (radix == 4)
                pass4(x, y, left, stride, roots);
            else
                pass(x, y, radix, left, stride, roots);
            stride *= radix;
            point *swap = x;
            x = y, y = swap;
        }
        for (size_t lane = 0; lane < count; lane++) {
            for (size_t i = 0; i < n; i++) {
                out_re[(first + lane) * n + i] = x[i].re[lane];
                out_im[(first + lane) * n + i] = x[i].im[lane];
            }
        }
    }
}
