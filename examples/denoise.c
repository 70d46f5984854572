/* Denoises a grey ramp with one call. */
#include <stdio.h>
#include <stdlib.h>

#include <flowrestore.h>

enum { WIDTH = 64, HEIGHT = 48 };

static int ramp(int i) { return 64 + 2 * (i % WIDTH); }

static double mean_error(const uint8_t *pixels) {
    double sum = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) sum += abs(pixels[i] - ramp(i));
    return sum / (WIDTH * HEIGHT);
}

int main(void) {
    uint8_t pixels[WIDTH * HEIGHT];
    for (int i = 0; i < WIDTH * HEIGHT; i++) pixels[i] = (uint8_t)(ramp(i) + rand() % 61 - 30);

    fr_image noisy = {pixels, WIDTH, HEIGHT, 1, FR_U8, 0};
    fr_image *clean = restore(&noisy, "denoise", 0.0f);
    if (!clean) {
        fprintf(stderr, "%s\n", fr_last_error());
        return 1;
    }
    printf("mean error: %.1f before, %.1f after\n", mean_error(pixels), mean_error(clean->pixels));
    fr_image_free(clean);
    return 0;
}
