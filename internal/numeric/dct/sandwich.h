#include <stddef.h>

enum { DCT_LARGEST = 16 };

/* Replaces an n-by-n block, whose rows are `stride` apart, by left * block * right. n is 8 or 16. */
void dct_sandwich(int n, const float *left, float *block, size_t stride, const float *right);
