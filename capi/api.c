/* The exported functions. They are C because two things must happen outside Go: a forked child
 * hangs as soon as it enters Go, and a goroutine has no thread of its own to keep error text on. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "_cgo_export.h"

enum { LONGEST_ERROR = 2048 };

#ifdef _WIN32
static char *error_text(void) {
    static _Thread_local char text[LONGEST_ERROR];
    return text;
}
#else
#include <pthread.h>

/* Go's thread-local storage is static, and dlopen has too little of that to spare for the text. */
static pthread_key_t error_key;
static int has_error_key;
__attribute__((constructor)) static void make_error_key(void) { has_error_key = !pthread_key_create(&error_key, free); }

static char *error_text(void) {
    if (!has_error_key) return NULL;
    char *text = pthread_getspecific(error_key);
    if (!text && (text = calloc(1, LONGEST_ERROR)) && pthread_setspecific(error_key, text)) {
        free(text);
        text = NULL;
    }
    return text;
}
#endif

fr_status bridge_fail(fr_status status, const char *message) {
    char *text = error_text();
    if (text) snprintf(text, LONGEST_ERROR, "%s", message);
    return status;
}

int bridge_progress(fr_progress progress, double done, void *user) { return progress(done, user); }

const char *fr_last_error(void) {
    const char *text = error_text();
    return text ? text : "there is not enough memory";
}

const char *fr_version(void) { return !bridge_enter() ? "" : goVersion(); }

fr_image *restore(const fr_image *image, const char *task, float t) {
    fr_request request = {.size = sizeof request, .image = image, .task = task, .t = t};
    fr_image shape;
    if (fr_output_shape(&request, &shape) != FR_OK) return NULL;

    /* One block holds the struct and, 64 bytes in, the pixels. */
    enum { HEADER = 64 };
    _Static_assert(sizeof(fr_image) <= HEADER, "the pixels would overlap the struct");
    size_t row = ((size_t)shape.width * (size_t)shape.channels) << shape.sample;
    fr_image *result = malloc(HEADER + row * (size_t)shape.height);
    if (!result) {
        bridge_fail(FR_ERROR_LIMIT, "there is not enough memory for the result");
        return NULL;
    }
    *result = shape;
    result->pixels = (char *)result + HEADER;
    result->row_stride = (ptrdiff_t)row;
    if (fr_restore_into(NULL, &request, result) == FR_OK) return result;
    free(result);
    return NULL;
}

void fr_image_free(fr_image *image) { free(image); }

fr_status fr_engine_create(const fr_engine_options *options, fr_engine **engine) {
    if (!engine) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the new engine is NULL");
    *engine = NULL;
    return !bridge_enter() ? FR_ERROR_FORKED : goEngineCreate((fr_engine_options *)options, engine);
}

void fr_engine_free(fr_engine *engine) {
    if (engine && bridge_enter()) goEngineFree(engine);
    free(engine);
}

const char *fr_engine_device(const fr_engine *engine) { return !bridge_enter() ? "" : goEngineDevice((fr_engine *)engine); }

const fr_device *fr_device_at(int32_t index) { return !bridge_enter() ? NULL : goDeviceAt(index); }

const fr_task *fr_task_at(int32_t index) { return !bridge_enter() ? NULL : goTaskAt(index); }

const char *fr_model_at(uint32_t flags, int32_t index) { return !bridge_enter() ? NULL : goModelAt(flags, index); }

fr_status fr_model_add(uint32_t flags, const char *file, fr_progress progress, void *user, const char **name) {
    if (!name) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the name is NULL");
    *name = NULL;
    return !bridge_enter() ? FR_ERROR_FORKED : goModelAdd(flags, (char *)file, progress, user, (char **)name);
}

fr_status fr_output_shape(const fr_request *request, fr_image *shape) {
    if (!shape) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the shape is NULL");
    return !bridge_enter() ? FR_ERROR_FORKED : goOutputShape((fr_request *)request, shape);
}

fr_status fr_restore_into(fr_engine *engine, const fr_request *request, const fr_image *output) {
    return !bridge_enter() ? FR_ERROR_FORKED : goRestoreInto(engine, (fr_request *)request, (fr_image *)output, NULL);
}

/* Clears the place for a new report, and says whether one can be made. */
static fr_status start_report(fr_report **report) {
    if (!report) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the report is NULL");
    *report = NULL;
    return !bridge_enter() ? FR_ERROR_FORKED : FR_OK;
}

fr_status fr_restore_reporting(fr_engine *engine, const fr_request *request, const fr_image *output, fr_report **report) {
    fr_status status = start_report(report);
    return status ? status : goRestoreInto(engine, (fr_request *)request, (fr_image *)output, report);
}

fr_status fr_inspect(const fr_image *image, int32_t linear, fr_report **report) {
    fr_status status = start_report(report);
    return status ? status : goInspect((fr_image *)image, linear, report);
}

double fr_report_value(const fr_report *report, const char *name) {
    double value = NAN;
    if (report && bridge_enter()) goReportValue((bridge_report *)report, (char *)name, &value);
    return value;
}

void fr_report_free(fr_report *report) {
    if (report && bridge_enter()) goFree(((bridge_report *)report)->handle);
}

fr_status fr_steps_parse(const char *task, fr_step **first) {
    if (!first) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the steps is NULL");
    *first = NULL;
    return !bridge_enter() ? FR_ERROR_FORKED : goStepsParse((char *)task, first);
}

void fr_steps_free(fr_step *first) {
    if (first && bridge_enter()) goFree(((bridge_step *)first)->handle);
}

fr_status fr_preview_create(fr_engine *engine, fr_preview **preview) {
    if (!preview) return bridge_fail(FR_ERROR_ARGUMENT, "the pointer for the new preview is NULL");
    *preview = NULL;
    return !bridge_enter() ? FR_ERROR_FORKED : goPreviewCreate(engine, preview);
}

void fr_preview_free(fr_preview *preview) {
    if (preview && bridge_enter()) goPreviewFree(preview);
    free(preview);
}

fr_status fr_preview_request(fr_preview *preview, const fr_request *request) {
    return !bridge_enter() ? FR_ERROR_FORKED : goPreviewRequest(preview, (fr_request *)request);
}

fr_status fr_preview_poll(fr_preview *preview, fr_preview_state *state) {
    return !bridge_enter() ? FR_ERROR_FORKED : goPreviewPoll(preview, state);
}

fr_status fr_preview_draw(fr_preview *preview, fr_view view, const fr_image *output) {
    return !bridge_enter() ? FR_ERROR_FORKED : goPreviewDraw(preview, view, (fr_image *)output);
}

fr_status fr_preview_restore(fr_preview *preview, const fr_request *request, const fr_image *output) {
    return !bridge_enter() ? FR_ERROR_FORKED : goPreviewRestore(preview, (fr_request *)request, (fr_image *)output);
}

double fr_preview_estimate(fr_preview *preview, const char *param) {
    double value = NAN;
    if (bridge_enter()) goPreviewEstimate(preview, (char *)param, &value);
    return value;
}

fr_status fr_preview_report(fr_preview *preview, fr_report **report) {
    fr_status status = start_report(report);
    return status ? status : goPreviewReport(preview, report);
}
