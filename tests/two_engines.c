/* Two threads open, use and free an engine each, on one kind of device. Usage: two_engines DEVICE */
#include <flowrestore.h>
#include <stdio.h>
#include <threads.h>

static int work(void *device) {
    for (int round = 0; round < 2; round++) {
        unsigned char pixels[32 * 32 * 3] = {0};
        fr_image photo = {pixels, 32, 32, 3, FR_U8, 0};
        fr_request request = {.size = sizeof request, .image = &photo, .task = "denoise noise=9"};
        fr_engine *engine;
        fr_status status = fr_engine_create(&(fr_engine_options){.size = sizeof(fr_engine_options), .device = device}, &engine);
        for (int i = 0; i < 4 && !status; i++) status = fr_restore_into(engine, &request, &photo);
        if (status) return fprintf(stderr, "%s\n", fr_last_error());
        fr_engine_free(engine);
    }
    return 0;
}

int main(int count, char **words) {
    thrd_t other;
    int theirs = 1;
    if (count != 2 || thrd_create(&other, work, words[1]) != thrd_success) return 2;
    int ours = work(words[1]);
    thrd_join(other, &theirs);
    return ours || theirs;
}
