/* Times the preview as a host would see it. Usage: preview LIBRARY TASK
 * Prints the seconds from loading the library to the first 256x256 result, then the median and the
 * worst milliseconds for a frame while the slider moves over a 512x512 region. */
#include <dlfcn.h>
#include <flowrestore.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { WIDTH = 6000, HEIGHT = 4000, FRAMES = 120 };

static void *library;
#define CALL(name, ...) ((__typeof__(name) *)dlsym(library, #name))(__VA_ARGS__)

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void check(fr_status status) {
    if (status == FR_OK) return;
    fprintf(stderr, "%s\n", CALL(fr_last_error));
    exit(1);
}

static void pause_for(long microseconds) { nanosleep(&(struct timespec){.tv_nsec = 1000 * microseconds}, NULL); }

static void wait_for(fr_preview *preview, int idle) {
    fr_preview_state state = {.size = sizeof state};
    do {
        pause_for(500);
        check(CALL(fr_preview_poll, preview, &state));
    } while (state.stage != FR_STAGE_EXACT || (idle && state.busy));
}

static int ascending(const void *a, const void *b) { return (*(const double *)a > *(const double *)b) * 2 - 1; }

int main(int argc, char **argv) {
    unsigned char *pixels = malloc((size_t)WIDTH * HEIGHT * 3);
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT * 3; i++) pixels[i] = (unsigned char)(80 + i / 3 % WIDTH / 100 + rand() % 32);
    fr_image photo = {pixels, WIDTH, HEIGHT, 3, FR_U8, 0}, frame = {malloc(512 * 512 * 3), 256, 256, 3, FR_U8, 0};
    fr_request request = {.size = sizeof request, .image = &photo, .task = argv[argc - 1], .t = 0.5f, .region = {3001, 2001, 256, 256}};
    fr_preview *preview;

    double began = now();
    if (argc != 3 || !(library = dlopen(argv[1], RTLD_NOW))) return 2;
    check(CALL(fr_preview_create, NULL, &preview));
    check(CALL(fr_preview_request, preview, &request));
    wait_for(preview, 0);
    check(CALL(fr_preview_draw, preview, FR_VIEW_RESULT, &frame));
    double first = now() - began, frames[FRAMES];

    request.region.width = request.region.height = frame.width = frame.height = 512;
    check(CALL(fr_preview_request, preview, &request));
    wait_for(preview, 1);
    for (int i = 0; i < FRAMES; i++) {
        request.t = (float)(i + 1) / (FRAMES + 1);
        began = now();
        check(CALL(fr_preview_request, preview, &request));
        check(CALL(fr_preview_draw, preview, FR_VIEW_RESULT, &frame));
        frames[i] = 1000 * (now() - began);
        pause_for(10000);
    }
    qsort(frames, FRAMES, sizeof *frames, ascending);
    printf("%f %f %f\n", first, frames[FRAMES / 2], frames[FRAMES - 1]);
    CALL(fr_preview_free, preview);
    return 0;
}
