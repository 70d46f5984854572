/* It is C because the compiler then uses vector instructions, which Go's does not. */
#include "sandwich.h"

static inline void multiply(int n, float *out, size_t out_stride, const float *a, const float *b, size_t b_stride) {
    for (int y = 0; y < n; y++) {
        float row[DCT_LARGEST] = {0};
        for (int k = 0; k < n; k++)
            for (int x = 0; x < n; x++) row[x] += a[y * n + k] * b[k * b_stride + x];
        for (int x = 0; x < n; x++) out[y * out_stride + x] = row[x];
    }
}

static inline void sandwich(int n, const float *left, float *block, size_t stride, const float *right) {
    float between[DCT_LARGEST * DCT_LARGEST];
    multiply(n, between, n, left, block, stride);
    multiply(n, block, stride, between, right, n);
}

void dct_sandwich(int n, const float *left, float *block, size_t stride, const float *right) {
    if (n == 8) /* Each size gets loops of its own, unrolled. */
        sandwich(8, left, block, stride, right);
    else
        sandwich(DCT_LARGEST, left, block, stride, right);
}
