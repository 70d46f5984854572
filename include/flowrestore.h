/* flowrestore: restore photos. It can denoise, deblur, upscale, inpaint, colourise, and remove JPEG
 * artifacts, dust and halftones, or find for itself what a photo needs.
 *
 * One call does a whole job:
 *
 *     fr_image photo = {pixels, width, height, 3, FR_U8, 0};
 *     fr_image *result = restore(&photo, "auto", 0.5f);
 *     if (!result) fprintf(stderr, "%s\n", fr_last_error());
 *     fr_image_free(result);
 *
 * Below that are engines, caller-owned output, masks, regions, progress, reports, previews,
 * the table of tasks, the models folder and a reader of task strings, in that order.
 *
 * Ownership  What you pass in stays yours, and is not kept after the call; only a preview goes on
 *            reading its request's pixels. What restore() and the _create functions give you is
 *            yours to free, and so are a report and steps. Every other pointer that you get belongs to the library.
 * Threads    Any function may be called from any thread, at the same time as others, on the same
 *            engine or preview too. Do not free an object while a call is using it.
 * Processes  The library cannot be unloaded. In a child forked after loading, calls fail with
 *            FR_ERROR_FORKED. It prints nothing and never uses the network.
 * Signals    It holds a Go runtime, which needs SA_ONSTACK on every handler, so each call adds that
 *            flag to any that lacks it. Set it yourself on one that you install while a call or a
 *            preview is running. Leave SIGURG to it, and pass on a SIGSEGV, SIGBUS or SIGFPE that is not yours.
 * Text       All strings are UTF-8.
 * Growth     A struct that starts with `size` may gain fields. Zero it, then set size to its sizeof.
 *            Enums may gain values.
 */
#ifndef FLOWRESTORE_H
#define FLOWRESTORE_H

#include <stddef.h>
#include <stdint.h>

#ifndef FR_API
#define FR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- One call ------------------------------------------------------------------------------ */

/* Integers use their whole range. Floats run from 0 (black) to 1 (white), and are not clipped. */
typedef enum { FR_U8 = 0, FR_U16 = 1, FR_F32 = 2 } fr_sample;

typedef struct {
    void *pixels; /* interleaved: grey, grey+alpha, RGB or RGBA; straight alpha */
    int32_t width, height, channels;
    fr_sample sample;
    ptrdiff_t row_stride; /* in bytes; 0 means packed; never negative */
} fr_image;

/* Returns a restored, packed copy of a gamma-encoded image, or NULL. The task is a name and any
 * parameters: "upscale scale=4", "denoise model=\"my models/a.onnx\"". Several run in order with
 * "then" between them: "dust then upscale scale=2". Numbers are written with a decimal point in every
 * locale. t runs from 0 (faithful) to 1 (detailed). */
FR_API fr_image *restore(const fr_image *image, const char *task, float t);

/* Frees a result of restore(), pixels and all. NULL is allowed, as in all the _free functions. */
FR_API void fr_image_free(fr_image *image);

/* Says why this thread's last failed call failed. It is valid until the thread's next failure. */
FR_API const char *fr_last_error(void);

/* Returns the library's version, as "MAJOR.MINOR.PATCH". */
FR_API const char *fr_version(void);

/* ---- Engines ------------------------------------------------------------------------------- */

typedef enum {
    FR_OK = 0,
    FR_CANCELLED = 1,      /* the progress callback asked to stop */
    FR_ERROR_ARGUMENT = 2, /* a null pointer, a bad size, an unknown task or parameter, ... */
    FR_ERROR_LIMIT = 3,    /* too large, for the library's limits or for memory */
    FR_ERROR_RUNTIME = 4,  /* ONNX Runtime is missing or too old */
    FR_ERROR_MODEL = 5,    /* the model is missing, corrupt or not a flow map */
    FR_ERROR_DEVICE = 6,   /* the GPU that was asked for cannot run */
    FR_ERROR_FORKED = 7,
    FR_ERROR_INTERNAL = 8
} fr_status;

/* A loaded model. Wherever one is taken, NULL means the engine that the library keeps, which the
 * task string's model, device and threads configure. */
typedef struct fr_engine fr_engine;

typedef struct {
    size_t size;
    const char *model;  /* an ONNX file, or a name from the models folder; NULL for the built-in model */
    const char *device; /* NULL or "auto", "cpu", or another name from fr_device_at() */
    int32_t threads;    /* 0 for one a core */
} fr_engine_options;

/* Loads a model. options may be NULL. */
FR_API fr_status fr_engine_create(const fr_engine_options *options, fr_engine **engine);

/* Frees an engine. Free its previews first. */
FR_API void fr_engine_free(fr_engine *engine);

/* Names the device in use. "auto" starts on the CPU, and moves to a GPU during a long job. */
FR_API const char *fr_engine_device(const fr_engine *engine);

typedef struct {
    size_t size;
    const char *name;
    const char *problem; /* why it cannot run here; NULL if it can */
    int32_t chosen;      /* nonzero for the one that "auto" takes for long jobs */
} fr_device;

/* Describes a device, or returns NULL past the last one or if the runtime cannot be loaded.
 * The first call tries them all, which may take seconds. */
FR_API const fr_device *fr_device_at(int32_t index);

/* ---- Requests ------------------------------------------------------------------------------ */

typedef struct {
    int32_t x, y, width, height;
} fr_rect;

/* A parameter that is an image, such as "mask" or "kernel". It goes to the first step that takes it. */
typedef struct {
    const char *name;
    const fr_image *image;
} fr_named_image;

/* Is told the share done, from 0 to 1, and returns 0 to cancel. It runs on the calling thread,
 * about twenty times a second, so it can poll a flag or run an event loop. */
typedef int (*fr_progress)(double done, void *user);

typedef struct {
    size_t size;
    const fr_image *image;
    const char *task;
    float t;
    int32_t linear; /* nonzero if the pixels are linear light, not gamma-encoded */
    const fr_named_image *images;
    size_t image_count;
    fr_rect region;       /* the part of the result that is wanted; all zero for the whole */
    fr_progress progress; /* may be NULL */
    void *user;
} fr_request;

/* Checks a request, and describes its result in shape, with NULL pixels. Upscaling changes the
 * size, and colourising turns grey into RGB. */
FR_API fr_status fr_output_shape(const fr_request *request, fr_image *shape);

/* Restores into your pixels, which have the size and channels that fr_output_shape() gives and any
 * sample type. After a failure they are unspecified, unless they overlap an input: that is
 * allowed, takes a temporary copy, and leaves them untouched on failure. */
FR_API fr_status fr_restore_into(fr_engine *engine, const fr_request *request, const fr_image *output);

/* ---- Reports ------------------------------------------------------------------------------- */

/* What was measured in an image, and what was done about it. It owns all that it points to. */
typedef struct fr_report {
    size_t size;
    const char *line;      /* for a person: "removed noise 6.2 and a blur of 1.1 pixels" */
    int32_t untouched;     /* nonzero if the image was left alone; line says why */
    const char *advice;    /* from fr_inspect(): the task that would help, or "" if none would */
    const fr_image *found; /* deblur's kernel or dust's mask, grey, as "kernel" or "mask" takes it; or NULL */
    const char *const *warnings; /* what a person should know before trusting the result; ends with NULL */
    /* A report for each step of the task string, which ends with NULL. The whole has all of their lines
     * and warnings, and the first of each figure and of what was found. Free only the whole. */
    const struct fr_report *const *steps;
    const char *task; /* a step's; "" for the whole */
} fr_report;

/* Is fr_restore_into(), and gives a report too. After a failure the report is NULL. */
FR_API fr_status fr_restore_reporting(fr_engine *engine, const fr_request *request, const fr_image *output,
                                      fr_report **report);

/* Measures an image's noise, blur and JPEG quality, and says which task would help. linear is as in a request. */
FR_API fr_status fr_inspect(const fr_image *image, int32_t linear, fr_report **report);

/* Returns a figure, or NaN if it was not measured: "noise" (0-255 scale), "blur" (a Gaussian's sigma,
 * in pixels), "quality" (JPEG's), "faces" (how many were restored), or any parameter that was estimated. */
FR_API double fr_report_value(const fr_report *report, const char *name);

/* Frees a report. */
FR_API void fr_report_free(fr_report *report);

/* ---- Previews ------------------------------------------------------------------------------ */

/* Restores a region in the background, with the estimates and noise of the whole image. It keeps
 * both ends of the slider and blends them at once when t moves; the true result follows. The last
 * step's strength and keep-grain answer at once too. Steps before the last are run on the whole image.
 * Send a request at each change, poll from a timer, and draw when the serial has changed. */
typedef struct fr_preview fr_preview;

typedef enum {
    FR_STAGE_WAITING = 0,     /* there is only the original to show */
    FR_STAGE_APPROXIMATE = 1, /* a blend, the result for another t, or one that lacks the faces */
    FR_STAGE_EXACT = 2
} fr_stage;

typedef enum {
    FR_VIEW_RESULT = 0,
    FR_VIEW_ORIGINAL = 1, /* enlarged bicubically when upscaling */
    FR_VIEW_DETAIL = 2    /* what t has added to the faithful result, amplified, on mid grey */
} fr_view;

typedef struct {
    size_t size;
    fr_stage stage;
    int32_t busy;    /* nonzero while the picture may still change */
    uint32_t serial; /* changes whenever the picture does */
} fr_preview_state;

/* Starts a preview. It loads nothing yet. */
FR_API fr_status fr_preview_create(fr_engine *engine, fr_preview **preview);

/* Stops a preview's work, waits for it, and frees it. */
FR_API void fr_preview_free(fr_preview *preview);

/* Says what to show, and cancels work that is no longer needed. progress is not used. The structs
 * and strings are copied. The pixels are not: keep them, unchanged, until a request without them
 * has succeeded or the preview is freed. A request that is refused leaves the last one in force. */
FR_API fr_status fr_preview_request(fr_preview *preview, const fr_request *request);

/* Fills in state, whose size you set. It fails if the background work has. */
FR_API fr_status fr_preview_poll(fr_preview *preview, fr_preview_state *state);

/* Draws the best picture so far. output is as for fr_restore_into(), but must not overlap an input. */
FR_API fr_status fr_preview_draw(fr_preview *preview, fr_view view, const fr_image *output);

/* Is fr_restore_into() on the preview's engine, for OK. If the request differs from the latest only in its
 * region, t, strength and keep-grain, it does not repeat what the preview has prepared, or is preparing.
 * The preview waits meanwhile, and goes on afterwards, even if this is cancelled. */
FR_API fr_status fr_preview_restore(fr_preview *preview, const fr_request *request, const fr_image *output);

/* Returns what was measured for a parameter that was left out, or NaN if that is not known (yet). */
FR_API double fr_preview_estimate(fr_preview *preview, const char *param);

/* Gives the report for the latest request, or NULL if that is not known (yet). */
FR_API fr_status fr_preview_report(fr_preview *preview, fr_report **report);

/* ---- The table of tasks, for building dialogs ------------------------------------------------ */

typedef enum {
    FR_PARAM_NUMBER = 0,
    FR_PARAM_INTEGER = 1,
    FR_PARAM_CHOICE = 2,
    FR_PARAM_TEXT = 3,
    FR_PARAM_IMAGE = 4 /* goes in fr_request.images, not in the task string */
} fr_param_type;

enum {
    FR_PARAM_OPTIONAL = 1,  /* leaving it out differs from giving `initial`, which only starts a dialog off */
    FR_PARAM_ESTIMATED = 2, /* left out, it is measured from the image */
    FR_PARAM_ADVANCED = 4,
    FR_PARAM_ENGINE = 8, /* may be in the task string only when the engine is NULL */
    /* What an image is. One with none of these is a grey picture that lies over the photo. */
    FR_PARAM_OWN_SIZE = 16,  /* a small picture of its own, such as a kernel */
    FR_PARAM_MARKS = 32,     /* white on a part of the photo */
    FR_PARAM_SELECTION = 64, /* an editor's selection stands in for it */
    FR_PARAM_HOLES = 128,    /* what is to be filled; without it, the transparent pixels are */
    FR_PARAM_STROKES = 256,  /* colours, painted on transparency */
    /* Text that names someone else's model, or its file, has the kinds that suit it. */
    FR_PARAM_PICTURE_MODEL = 512, /* makes a picture from a picture */
    FR_PARAM_FILL_MODEL = 1024,   /* makes one from a picture and a mask */
    FR_PARAM_FACE_MODEL = 2048    /* restores an aligned face */
};

typedef struct {
    size_t size;
    const char *name, *label, *help;
    fr_param_type type;
    uint32_t flags;
    double minimum, maximum, initial;
    const char *const *choices; /* ends with NULL; the first is the default; if OPTIONAL, a dialog leaves that out */
    const char *group;          /* at most one of a group may be given; "" for none */
    const char *needs;          /* a parameter that must be given with this one; "" for none */
} fr_param;

typedef struct {
    size_t size;
    const char *name, *label, *help;
    const fr_param *const *params; /* ends with NULL */
    int32_t hidden;                /* nonzero if it does not belong in an editor's menu */
} fr_task;

/* Describes a task, or returns NULL past the last one. It needs no runtime. */
FR_API const fr_task *fr_task_at(int32_t index);

/* ---- The models folder ----------------------------------------------------------------------- */

/* Names a model in the user's folder that suits a parameter with these flags. Returns NULL past the
 * last one, or if the folder cannot be read. It runs no model, and needs no runtime. */
FR_API const char *fr_model_at(uint32_t flags, int32_t index);

/* Tries an ONNX file out, which may take many seconds, copies it into the folder, and gives its name there.
 * It refuses one that does not suit the flags, and replaces none. progress may be NULL, and is told 0. */
FR_API fr_status fr_model_add(uint32_t flags, const char *file, fr_progress progress, void *user, const char **name);

/* ---- Reading a task string ------------------------------------------------------------------- */

typedef struct fr_step {
    size_t size;
    const fr_task *task;
    const char *const *names, *const *values; /* as written, without their quotes; each ends with NULL */
    const struct fr_step *next;               /* NULL after the last */
} fr_step;

/* Gives the first step of a task string. It checks the tasks' names but not their parameters, so that a
 * host can take out words of its own. It needs no runtime. After a failure the step is NULL. */
FR_API fr_status fr_steps_parse(const char *task, fr_step **first);

/* Frees all the steps that one call gave. */
FR_API void fr_steps_free(fr_step *first);

#ifdef __cplusplus
}
#endif

#endif
