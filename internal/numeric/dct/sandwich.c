/* It is C for the vector instructions, which Go's compiler does not use. */
#include "sandwich.h"

enum { LANES = 4 };
typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

static inline void multiply(int n, float *out, size_t out_stride, const float *a, const float *b, size_t b_stride) {
    for (int y = 0; y < n; y++)
        for (int x = 0; x < n; x += LANES) {
            lanes sum = {0};
            for (int k = 0; k < n; k++) sum += a[y * n + k] * *(const lanes *)(b + k * b_stride + x);
            *(lanes *)(out + y * out_stride + x) = sum;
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
