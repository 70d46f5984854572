#include <stddef.h>

/* Reflects n pixels of a pair of pictures in their two costs. */
void uneven_in_costs(float *blurred, float *sharp, const float *residual, const float *weights, const float *firmness,
                     size_t n);

/* Reflects n bins of their spectra in the nearest pair of which one is the other's blur. */
void uneven_in_blur(float *blurred_re, float *blurred_im, float *sharp_re, float *sharp_im, const float *gain_re,
                    const float *gain_im, float mu, size_t n);
