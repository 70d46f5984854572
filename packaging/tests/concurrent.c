/* Threads call at once: on the library's engine, which they also reconfigure, on a shared engine, and on
 * a shared preview. Each must get what it would get alone, and its own error text. */
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include <flowrestore.h>

#include "check.h"

enum { THREADS = 6, ROUNDS = 3, SIDE = 40, BYTES = SIDE * SIDE * 3 };

static uint8_t pixels[BYTES];
static const fr_image photo = {pixels, SIDE, SIDE, 3, FR_U8, 0};
static fr_engine *engine;
static fr_preview *preview;
static pthread_barrier_t together;

typedef struct {
    pthread_t thread;
    int number;
    char task[64];
    uint8_t results[ROUNDS][2][BYTES];
} worker;

static fr_request request_for(const char *task) {
    return (fr_request){.size = sizeof(fr_request), .image = &photo, .task = task, .t = 1};
}

static int on_calling_thread(double done, void *caller) {
    CHECK(done >= 0 && done <= 1 && pthread_equal(pthread_self(), *(pthread_t *)caller));
    return 1;
}

static void use_kept_engine(const worker *w, uint8_t *output) {
    char task[96];
    snprintf(task, sizeof task, "%s threads=%d", w->task, 1 + w->number % 2);
    fr_image *result = restore(&photo, task, 1);
    CHECK(result);
    memcpy(output, result->pixels, BYTES);
    fr_image_free(result);
}

static void use_shared_engine(const worker *w, uint8_t *output) {
    pthread_t self = pthread_self();
    fr_request request = request_for(w->task);
    request.progress = on_calling_thread;
    request.user = &self;
    CHECK(fr_restore_into(engine, &request, &(fr_image){output, SIDE, SIDE, 3, FR_U8, 0}) == FR_OK);
}

static fr_stage use_preview(const char *task, uint8_t *output) {
    fr_request request = request_for(task);
    fr_preview_state state = {.size = sizeof state};
    CHECK(fr_preview_request(preview, &request) == FR_OK && fr_preview_poll(preview, &state) == FR_OK);
    CHECK(fr_preview_draw(preview, FR_VIEW_RESULT, &(fr_image){output, SIDE, SIDE, 3, FR_U8, 0}) == FR_OK);
    return state.stage;
}

static void *work(void *argument) {
    worker *w = argument;
    char nonsense[32];
    uint8_t shown[BYTES];
    snprintf(nonsense, sizeof nonsense, "nonsense%d", w->number);
    for (int round = 0; round < ROUNDS; round++) {
        CHECK(!restore(&photo, nonsense, 0));
        pthread_barrier_wait(&together);
        CHECK(strstr(fr_last_error(), nonsense));
        use_kept_engine(w, w->results[round][0]);
        use_preview(w->task, shown);
        use_shared_engine(w, w->results[round][1]);
    }
    return NULL;
}

/* Another number of threads may round a sample the other way. */
static int alike(const uint8_t *a, const uint8_t *b) {
    for (int i = 0; i < BYTES; i++)
        if (abs(a[i] - b[i]) > 1) return 0;
    return 1;
}

int main(void) {
    static worker workers[THREADS];
    for (int i = 0; i < BYTES; i++) pixels[i] = (uint8_t)(64 + rand() % 128);
    CHECK(fr_engine_create(NULL, &engine) == FR_OK && fr_preview_create(engine, &preview) == FR_OK);
    pthread_barrier_init(&together, NULL, THREADS);
    for (int i = 0; i < THREADS; i++) {
        workers[i].number = i;
        snprintf(workers[i].task, sizeof workers[i].task, "denoise noise=%d", 8 + 8 * i);
        CHECK(pthread_create(&workers[i].thread, NULL, work, &workers[i]) == 0);
    }
    for (int i = 0; i < THREADS; i++) pthread_join(workers[i].thread, NULL);

    uint8_t alone[BYTES], shown[BYTES];
    for (int i = 0; i < THREADS; i++) {
        use_shared_engine(&workers[i], alone);
        for (int round = 0; round < ROUNDS; round++)
            CHECK(alike(alone, workers[i].results[round][0]) && alike(alone, workers[i].results[round][1]));
    }
    CHECK(!alike(alone, workers[0].results[0][0]));
    while (use_preview(workers[THREADS - 1].task, shown) != FR_STAGE_EXACT) usleep(10000);
    CHECK(alike(alone, shown));
    fr_preview_free(preview);
    fr_engine_free(engine);
    puts("passed");
    return 0;
}
