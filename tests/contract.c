/* Holds the library to its header. Usage: contract NOISY.rgb WIDTH HEIGHT RESULT.rgb
 * It prints only failures, so anything else on its terminal came from the library. */
#include <flowrestore.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>

static int failures;

#define CHECK(condition) \
    ((condition) ? (void)0 : (void)(failures++, printf("line %d: %s (%s)\n", __LINE__, #condition, fr_last_error())))
#define FAILS(call, status, text) CHECK((call) == (status) && strstr(fr_last_error(), text))

static void one_call_refuses_bad_input(const fr_image *photo) {
    FAILS(restore(NULL, "denoise", 0), NULL, "image is NULL");
    FAILS(restore(photo, NULL, 0), NULL, "task is NULL");
    FAILS(restore(photo, "sharpen", 0), NULL, "unknown task \"sharpen\"");
    FAILS(restore(photo, "denoise radius=3", 0), NULL, "no parameter \"radius\"");
    FAILS(restore(photo, "denoise", -0.5f), NULL, "t is -0.5");
    FAILS(restore(photo, "denoise", NAN), NULL, "t is NaN");
    FAILS(restore(&(fr_image){NULL, 4, 4, 3, FR_U8, 0}, "denoise", 0), NULL, "NULL pixels");
    FAILS(restore(&(fr_image){photo->pixels, 0, 0, 3, FR_U8, 0}, "denoise", 0), NULL, "0x0");
    FAILS(restore(&(fr_image){photo->pixels, -1, 4, 3, FR_U8, 0}, "denoise", 0), NULL, "-1x4");
    FAILS(restore(&(fr_image){photo->pixels, 4, 4, 3, FR_U8, -12}, "denoise", 0), NULL, "stride of -12");
    FAILS(restore(&(fr_image){photo->pixels, 4, 4, 3, (fr_sample)3, 0}, "denoise", 0), NULL, "sample type 3");
    FAILS(restore(&(fr_image){photo->pixels, INT32_MAX, INT32_MAX, 4, FR_F32, 0}, "denoise", 0), NULL, "limit");
    fr_image_free(NULL);
}

static void statuses_name_the_cause(const fr_image *photo, const fr_image *output) {
    fr_request request = {.size = sizeof request, .image = photo, .task = "upscale"};
    fr_engine *engine;
    fr_image shape;
    CHECK(fr_output_shape(&request, &shape) == FR_OK && shape.width == 2 * photo->width && !shape.pixels);
    FAILS(fr_restore_into(NULL, &request, output), FR_ERROR_ARGUMENT, "but the result is");
    FAILS(fr_restore_into(NULL, &request, NULL), FR_ERROR_ARGUMENT, "output is NULL");
    FAILS(fr_restore_into(NULL, NULL, output), FR_ERROR_ARGUMENT, "request is NULL");
    FAILS(fr_output_shape(&request, NULL), FR_ERROR_ARGUMENT, "NULL");
    FAILS(fr_output_shape(&(fr_request){0}, &shape), FR_ERROR_ARGUMENT, "sizeof");
    request.image_count = 1;
    FAILS(fr_output_shape(&request, &shape), FR_ERROR_ARGUMENT, "image_count");
    request.image_count = 0;

    struct {
        fr_request known;
        size_t later;
    } newer = {request, 0};
    newer.known.size = sizeof newer;
    CHECK(fr_output_shape(&newer.known, &shape) == FR_OK);
    newer.later = 1;
    FAILS(fr_output_shape(&newer.known, &shape), FR_ERROR_ARGUMENT, "update the library");

    fr_engine_options options = {.size = sizeof options, .model = "absent.onnx"};
    FAILS(fr_engine_create(&options, &engine), FR_ERROR_MODEL, "absent.onnx");
    options.model = NULL, options.device = "directml";
    FAILS(fr_engine_create(&options, &engine), FR_ERROR_DEVICE, "Windows");
    CHECK(engine == NULL);
    FAILS(fr_engine_create(NULL, NULL), FR_ERROR_ARGUMENT, "NULL");
    FAILS(fr_preview_poll(NULL, NULL), FR_ERROR_ARGUMENT, "preview is NULL");
    fr_engine_free(NULL);
    fr_preview_free(NULL);
}

struct watcher {
    double cancel_at, last;
    thrd_t thread;
};

static int watch(double done, void *user) {
    struct watcher *watcher = user;
    CHECK(done >= watcher->last && done <= 1 && thrd_equal(thrd_current(), watcher->thread));
    watcher->last = done;
    return done < watcher->cancel_at;
}

static void engines_report_progress_and_cancel(const fr_image *photo, const fr_image *output) {
    fr_engine *engine;
    CHECK(fr_engine_create(NULL, &engine) == FR_OK && !strcmp(fr_engine_device(engine), "cpu"));
    for (double at = 0; at <= 1.5; at += 0.5) {
        struct watcher watcher = {at, 0, thrd_current()};
        fr_request request = {.size = sizeof request, .image = photo, .task = "denoise steps=4", .progress = watch, .user = &watcher};
        CHECK(fr_restore_into(engine, &request, output) == (at > 1 ? FR_OK : FR_CANCELLED));
        CHECK(watcher.last >= fmin(at, 1) && watcher.last < at + 0.3);
    }
    fr_request request = {.size = sizeof request, .image = photo, .task = "denoise threads=1"};
    FAILS(fr_restore_into(engine, &request, output), FR_ERROR_ARGUMENT, "belongs to the engine");
    fr_engine_free(engine);
}

static int fail_elsewhere(void *unused) {
    (void)unused;
    CHECK(fr_last_error()[0] == '\0');
    return restore(NULL, NULL, 0) != NULL;
}

static void errors_belong_to_their_thread(const fr_image *photo) {
    thrd_t thread;
    restore(photo, "mine", 0);
    CHECK(thrd_create(&thread, fail_elsewhere, NULL) == thrd_success && thrd_join(thread, NULL) == thrd_success);
    CHECK(strstr(fr_last_error(), "mine"));
}

static void tables_describe_tasks_and_devices(void) {
    const fr_task *denoise = fr_task_at(0);
    CHECK(!strcmp(denoise->name, "denoise") && !strcmp(denoise->params[0]->name, "noise"));
    CHECK(denoise->params[0]->flags == (FR_PARAM_OPTIONAL | FR_PARAM_ESTIMATED) && denoise->params[0]->maximum == 255);
    CHECK(fr_task_at(6)->hidden && !fr_task_at(99) && !fr_task_at(-1));
    CHECK(!strcmp(fr_device_at(0)->name, "cpu") && !fr_device_at(0)->problem && !fr_device_at(99));
}

static void reports_say_what_was_found(const fr_image *photo, const fr_image *output) {
    fr_report *report;
    CHECK(fr_inspect(photo, 0, &report) == FR_OK && !strcmp(report->advice, "denoise") && !report->found);
    CHECK(fabs(fr_report_value(report, "noise") - 25) < 3 && isnan(fr_report_value(report, "quality")));
    fr_report_free(report);
    fr_request request = {.size = sizeof request, .image = photo, .task = "auto"};
    CHECK(fr_restore_reporting(NULL, &request, output, &report) == FR_OK && !report->untouched);
    CHECK(strstr(report->line, "removed noise 2") && !report->advice[0]);
    fr_report_free(report);
    request.task = "denoise noise=0";
    CHECK(fr_restore_reporting(NULL, &request, output, &report) == FR_OK && report->untouched);
    fr_report_free(report);
    FAILS(fr_inspect(NULL, 0, &report), FR_ERROR_ARGUMENT, "image is NULL");
    CHECK(!report && isnan(fr_report_value(NULL, "noise")));
    FAILS(fr_inspect(photo, 0, NULL), FR_ERROR_ARGUMENT, "report is NULL");
    fr_report_free(NULL);
    request.task = "dejpeg then denoise then descreen";
    CHECK(fr_restore_reporting(NULL, &request, output, &report) == FR_OK && !report->untouched && !report->warnings[0]);
    CHECK(report->steps[0]->untouched && !strcmp(report->steps[1]->task, "denoise") && report->steps[2] && !report->steps[3]);
    CHECK(fr_report_value(report->steps[1], "noise") > 20 && isnan(fr_report_value(report->steps[0], "noise")));
    fr_report_free(report);
}

static void task_strings_can_be_read(void) {
    fr_step *first;
    CHECK(fr_steps_parse("dust mine=\"a \"\"b\"\" then\" then auto", &first) == FR_OK && !strcmp(first->task->name, "dust"));
    CHECK(!strcmp(first->names[0], "mine") && !strcmp(first->values[0], "a \"b\" then") && !first->names[1] && !first->values[1]);
    CHECK(!strcmp(first->next->task->name, "auto") && !first->next->names[0] && !first->next->next);
    fr_steps_free(first);
    FAILS(fr_steps_parse("dust then", &first), FR_ERROR_ARGUMENT, "step 2: the task is empty");
    CHECK(!first);
    FAILS(fr_steps_parse(NULL, &first), FR_ERROR_ARGUMENT, "task is NULL");
    fr_steps_free(NULL);
}

static void preview_ends_as_the_result(const fr_image *photo, const fr_image *result, const fr_image *output, size_t bytes) {
    fr_preview *preview;
    fr_request request = {.size = sizeof request, .image = photo, .task = "denoise", .t = 0.25f};
    fr_preview_state state = {.size = sizeof state};
    CHECK(fr_preview_create(NULL, &preview) == FR_OK && isnan(fr_preview_estimate(preview, "noise")));
    fr_report *report;
    CHECK(fr_preview_report(preview, &report) == FR_OK && !report);
    CHECK(fr_preview_request(preview, &request) == FR_OK);
    while (fr_preview_poll(preview, &state) == FR_OK && state.stage != FR_STAGE_EXACT)
        thrd_sleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    CHECK(fr_preview_draw(preview, FR_VIEW_RESULT, output) == FR_OK && !memcmp(output->pixels, result->pixels, bytes));
    CHECK(fabs(fr_preview_estimate(preview, "noise") - 25) < 3);
    CHECK(fr_preview_report(preview, &report) == FR_OK);
    fr_preview_free(preview);
    CHECK(strstr(report->line, "removed noise"));
    fr_report_free(report);
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    fr_image photo = {NULL, atoi(argv[2]), atoi(argv[3]), 3, FR_U8, 0}, output = photo;
    size_t bytes = (size_t)photo.width * (size_t)photo.height * 3;
    photo.pixels = malloc(bytes), output.pixels = malloc(bytes);
    FILE *in = fopen(argv[1], "rb"), *out = fopen(argv[4], "wb");
    if (!in || !out || fread(photo.pixels, 1, bytes, in) != bytes) return 2;

    one_call_refuses_bad_input(&photo);
    statuses_name_the_cause(&photo, &output);
    engines_report_progress_and_cancel(&photo, &output);
    errors_belong_to_their_thread(&photo);
    tables_describe_tasks_and_devices();
    reports_say_what_was_found(&photo, &output);
    task_strings_can_be_read();

    fr_image *result = restore(&photo, "denoise", 0.25f);
    if (!result) return puts(fr_last_error()), 1;
    preview_ends_as_the_result(&photo, result, &output, bytes);
    CHECK(fwrite(result->pixels, 1, bytes, out) == bytes && !fclose(out) && !fclose(in));
    fr_image_free(result);
    free(photo.pixels);
    free(output.pixels);
    return failures != 0;
}
