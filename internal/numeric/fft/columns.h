#include <stddef.h>

/* GCC for Windows does not align its stack for AVX (its bug 54412). */
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__))
#define FFT_HAS_AVX2 1
#else
#define FFT_HAS_AVX2 0
#endif

/* Transforms columns [from, to) of a matrix of n rows, four at a time, and writes each as a row of the output.
 * roots holds exp(-2 pi i k / n) for each k < n; scratch has room for 16 * n floats. */
void fft_columns_4(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                   size_t width, size_t from, size_t to, const float *roots, float *scratch);

/* The same, eight at a time, with twice the scratch. With FFT_HAS_AVX2 it needs AVX2 and FMA; without, it is slow. */
void fft_columns_8(const float *re, const float *im, float *out_re, float *out_im, size_t n,
                   size_t width, size_t from, size_t to, const float *roots, float *scratch);

/* A real matrix, and the part of it that an array holds. */
typedef struct {
    int width, height, left, top, right, bottom;
} fft_shape;

enum fft_pass { FFT_STRIPS_FORWARD, FFT_BANDS, FFT_STRIPS_BACKWARD };

/* One pass of a real transform, over strips or bands [from, to). A strip is eight columns, which go between pix and the
 * spectrum. A band is four of the spectrum's rows, which are transformed in place. roots and scratch are as above. */
void fft_real_4(enum fft_pass pass, float *re, float *im, float *pix, fft_shape shape, int from, int to,
                const float *roots, float *scratch);

/* The same, with strips and bands twice as wide. */
void fft_real_8(enum fft_pass pass, float *re, float *im, float *pix, fft_shape shape, int from, int to,
                const float *roots, float *scratch);
