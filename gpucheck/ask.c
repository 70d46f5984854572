/* What the check needs from the C API, and the Python package does not offer.
 *
 *     ask version
 *     ask tasks                      the tasks' names
 *     ask devices                    what the parameter "device" may be
 *     ask preview TASK WIDTH HEIGHT  the seconds to the first preview of the RGB bytes on standard input
 */
#include <flowrestore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PREVIEW_SIDE = 256 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void check(fr_status status) {
    if (status == FR_OK) return;
    fprintf(stderr, "%s\n", fr_last_error());
    exit(1);
}

static int list_tasks(void) {
    for (int32_t i = 0; fr_task_at(i); i++) puts(fr_task_at(i)->name);
    return 0;
}

/* fr_device_at() would try every driver, and one that crashed would hide the rest. */
static int list_devices(void) {
    for (const fr_param *const *param = fr_task_at(0)->params; *param; param++)
        if (!strcmp((*param)->name, "device"))
            for (const char *const *choice = (*param)->choices; *choice; choice++) puts(*choice);
    return 0;
}

static int time_preview(const char *task, int32_t width, int32_t height) {
    size_t size = (size_t)width * (size_t)height * 3;
    fr_image photo = {malloc(size), width, height, 3, FR_U8, 0};
    if (!photo.pixels || fread(photo.pixels, 1, size, stdin) != size) return 2;
    int32_t side = height / 2 < PREVIEW_SIDE ? height / 2 : PREVIEW_SIDE;
    fr_request request = {.size = sizeof request, .image = &photo, .task = task, .t = 0.5f, .region = {width / 3, height / 3, side, side}};
    fr_preview *preview;
    fr_preview_state state = {.size = sizeof state};

    double began = now();
    check(fr_preview_create(NULL, &preview));
    check(fr_preview_request(preview, &request));
    while (state.stage != FR_STAGE_EXACT) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        check(fr_preview_poll(preview, &state));
    }
    printf("%f\n", now() - began);
    fr_preview_free(preview);
    free(photo.pixels);
    return 0;
}

int main(int count, char **words) {
    if (count == 2 && !strcmp(words[1], "version")) return puts(fr_version()) < 0;
    if (count == 2 && !strcmp(words[1], "tasks")) return list_tasks();
    if (count == 2 && !strcmp(words[1], "devices")) return list_devices();
    if (count == 5 && !strcmp(words[1], "preview")) return time_preview(words[2], atoi(words[3]), atoi(words[4]));
    return 2;
}
