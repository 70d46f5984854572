/* It is C for the vector instructions, which Go's compiler does not use. */
#include "uneven.h"

void uneven_in_costs(float *restrict blurred, float *restrict sharp, const float *residual, const float *weights,
                     const float *firmness, size_t n) {
    for (size_t i = 0; i < n; i++) {
        const float gap = residual[i] - blurred[i], size = __builtin_fabsf(weights[i]);
        const float counts = (weights[i] >= 0) | (gap > 0);
        blurred[i] += counts * 2 * size / (1 + size) * gap;
        sharp[i] *= (1 - firmness[i]) / (1 + firmness[i]);
    }
}

void uneven_in_blur(float *restrict blurred_re, float *restrict blurred_im, float *restrict sharp_re,
                    float *restrict sharp_im, const float *gain_re, const float *gain_im, float mu, size_t n) {
    for (size_t i = 0; i < n; i++) {
        const float re = gain_re[i], im = gain_im[i], twice = 2 / (re * re + im * im + mu);
        const float move_re = twice * (re * blurred_re[i] + im * blurred_im[i] + mu * sharp_re[i]);
        const float move_im = twice * (re * blurred_im[i] - im * blurred_re[i] + mu * sharp_im[i]);
        blurred_re[i] = re * move_re - im * move_im - blurred_re[i];
        blurred_im[i] = re * move_im + im * move_re - blurred_im[i];
        sharp_re[i] = move_re - sharp_re[i];
        sharp_im[i] = move_im - sharp_im[i];
    }
}
