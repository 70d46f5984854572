/* A Stockham transform of LANES columns at once. It is C because the compiler then uses vector
 * instructions, which Go's does not. The file that includes it defines LANES, and TARGET for its functions. */

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef struct {
    lanes re, im;
} point;

#define INLINE static inline __attribute__((always_inline))

typedef struct {
    float re, im;
} root;

INLINE root root_at(const float *roots, size_t k) { return (root){roots[2 * k], roots[2 * k + 1]}; }

/* The last pass's roots are all 1. */
INLINE void turn(point *out, const point *in, root by, int last) {
    const point turned = {in->re * by.re - in->im * by.im, in->re * by.im + in->im * by.re};
    *out = last ? *in : turned;
}

/* Each pass takes `stride` interleaved transforms of length radix * m to radix * stride of length m. */
INLINE void pass2(const point *x, point *y, size_t m, size_t stride, const float *roots, int last) {
    for (size_t p = 0; p < m; p++) {
        const root by = root_at(roots, p * stride);
        for (size_t q = 0; q < stride; q++) {
            const point a = x[q + stride * p], b = x[q + stride * (p + m)];
            point *out = y + q + stride * 2 * p;
            out[0] = (point){a.re + b.re, a.im + b.im};
            turn(out + stride, &(point){a.re - b.re, a.im - b.im}, by, last);
        }
    }
}

INLINE void pass4(const point *x, point *y, size_t m, size_t stride, const float *roots, int last) {
    for (size_t p = 0; p < m; p++) {
        const root by[] = {root_at(roots, p * stride), root_at(roots, 2 * p * stride), root_at(roots, 3 * p * stride)};
        for (size_t q = 0; q < stride; q++) {
            const point *a = x + q + stride * p, *b = a + stride * m, *c = b + stride * m, *d = c + stride * m;
            point even = {a->re + c->re, a->im + c->im}, odd = {b->re + d->re, b->im + d->im};
            point u = {a->re - c->re, a->im - c->im}, v = {b->im - d->im, d->re - b->re};
            point *out = y + q + stride * 4 * p;
            out[0] = (point){even.re + odd.re, even.im + odd.im};
            turn(out + stride, &(point){u.re + v.re, u.im + v.im}, by[0], last);
            turn(out + 2 * stride, &(point){even.re - odd.re, even.im - odd.im}, by[1], last);
            turn(out + 3 * stride, &(point){u.re - v.re, u.im - v.im}, by[2], last);
        }
    }
}

/* Terms j and radix - j of an odd radix share their products, and so do outputs k and radix - k. */
INLINE void pass_odd(const point *restrict x, point *restrict y, size_t radix, size_t m, size_t stride,
                     const float *restrict roots, int last) {
    for (size_t p = 0; p < m; p++) {
        for (size_t q = 0; q < stride; q++) {
            const point *in = x + q + stride * p;
            point *out = y + q + stride * radix * p, total = in[0];
#pragma GCC unroll 3
            for (size_t k = 1; 2 * k < radix; k++) {
                point cosines = in[0], sines = {{0}, {0}};
#pragma GCC unroll 3
                for (size_t j = 1; 2 * j < radix; j++) {
                    const point a = in[j * stride * m], b = in[(radix - j) * stride * m];
                    const root by = root_at(roots, j * k % radix * stride * m);
                    cosines.re += (a.re + b.re) * by.re, cosines.im += (a.im + b.im) * by.re;
                    sines.re -= (a.im - b.im) * by.im, sines.im += (a.re - b.re) * by.im;
                    if (j == k) total.re += a.re + b.re, total.im += a.im + b.im;
                }
                turn(out + k * stride, &(point){cosines.re + sines.re, cosines.im + sines.im},
                     root_at(roots, p * k * stride), last);
                turn(out + (radix - k) * stride, &(point){cosines.re - sines.re, cosines.im - sines.im},
                     root_at(roots, p * (radix - k) * stride), last);
            }
            out[0] = total;
        }
    }
}

INLINE void pass(const point *x, point *y, size_t radix, size_t m, size_t stride, const float *roots, int last) {
    switch (radix) { /* A constant radix unrolls. */
    case 2: pass2(x, y, m, stride, roots, last); break;
    case 3: pass_odd(x, y, 3, m, stride, roots, last); break;
    case 4: pass4(x, y, m, stride, roots, last); break;
    case 5: pass_odd(x, y, 5, m, stride, roots, last); break;
    case 7: pass_odd(x, y, 7, m, stride, roots, last); break;
    default: pass_odd(x, y, radix, m, stride, roots, last);
    }
}

/* Writes each lane of LANES vectors, which lie `apart`, as part of a row of n. */
#if LANES == 4
INLINE void store_turned(const lanes *in, size_t apart, float *out, size_t n) {
    lanes a = in[0], b = in[apart], c = in[2 * apart], d = in[3 * apart];
    lanes ab[2] = {{a[0], b[0], a[1], b[1]}, {a[2], b[2], a[3], b[3]}};
    lanes cd[2] = {{c[0], d[0], c[1], d[1]}, {c[2], d[2], c[3], d[3]}};
    for (size_t i = 0; i < 2; i++) {
        *(lanes *)(out + 2 * i * n) = (lanes){ab[i][0], ab[i][1], cd[i][0], cd[i][1]};
        *(lanes *)(out + (2 * i + 1) * n) = (lanes){ab[i][2], ab[i][3], cd[i][2], cd[i][3]};
    }
}
#else
INLINE void store_turned(const lanes *in, size_t apart, float *out, size_t n) {
    lanes pairs[8], fours[8];
    for (int i = 0; i < 8; i += 2) {
        lanes a = in[i * apart], b = in[(i + 1) * apart];
        pairs[i] = (lanes){a[0], b[0], a[1], b[1], a[4], b[4], a[5], b[5]};
        pairs[i + 1] = (lanes){a[2], b[2], a[3], b[3], a[6], b[6], a[7], b[7]};
    }
    for (int i = 0; i < 4; i++) {
        lanes a = pairs[i / 2 * 4 + i % 2], b = pairs[i / 2 * 4 + i % 2 + 2];
        fours[2 * i] = (lanes){a[0], a[1], b[0], b[1], a[4], a[5], b[4], b[5]};
        fours[2 * i + 1] = (lanes){a[2], a[3], b[2], b[3], a[6], a[7], b[6], b[7]};
    }
    for (int i = 0; i < 4; i++) {
        lanes a = fours[i], b = fours[i + 4];
        *(lanes *)(out + i * n) = (lanes){a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
        *(lanes *)(out + (i + 4) * n) = (lanes){a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7]};
    }
}
#endif

/* Transforms n points. They are followed by room for n more, and the result is in one or the other. */
TARGET static point *transformed(point *x, size_t n, const float *roots) {
    point *y = x + n;
    for (size_t left = n, stride = 1; left > 1;) {
        size_t radix = left % 4 == 0 ? 4 : 2;
        while (left % radix) radix++;
        left /= radix;
        if (left == 1)
            pass(x, y, radix, 1, stride, roots, 1);
        else
            pass(x, y, radix, left, stride, roots, 0);
        stride *= radix;
        point *swap = x;
        x = y, y = swap;
    }
    return x;
}
