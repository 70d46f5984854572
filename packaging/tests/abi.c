/* What programs built against earlier headers rely on, on 64-bit systems. It only has to compile.
 * A struct that starts with `size` may grow at its end; nothing else here may change. */
#include <flowrestore.h>

#define PIN(condition) _Static_assert(condition, #condition)
#define FIELD(type, field, offset, bytes) PIN(offsetof(type, field) == offset && sizeof(((type *)0)->field) == bytes)
#define FUNCTION(name, result, ...) PIN(_Generic(&name, result(*)(__VA_ARGS__) : 1, default : 0))

PIN(FR_U8 == 0 && FR_U16 == 1 && FR_F32 == 2);
PIN(FR_OK == 0 && FR_CANCELLED == 1 && FR_ERROR_ARGUMENT == 2 && FR_ERROR_LIMIT == 3 && FR_ERROR_RUNTIME == 4);
PIN(FR_ERROR_MODEL == 5 && FR_ERROR_DEVICE == 6 && FR_ERROR_FORKED == 7 && FR_ERROR_INTERNAL == 8);
PIN(FR_STAGE_WAITING == 0 && FR_STAGE_APPROXIMATE == 1 && FR_STAGE_EXACT == 2);
PIN(FR_VIEW_RESULT == 0 && FR_VIEW_ORIGINAL == 1 && FR_VIEW_DETAIL == 2);
PIN(FR_PARAM_NUMBER == 0 && FR_PARAM_INTEGER == 1 && FR_PARAM_CHOICE == 2 && FR_PARAM_TEXT == 3 && FR_PARAM_IMAGE == 4);
PIN(FR_PARAM_OPTIONAL == 1 && FR_PARAM_ESTIMATED == 2 && FR_PARAM_ADVANCED == 4 && FR_PARAM_ENGINE == 8);
PIN(FR_PARAM_OWN_SIZE == 16 && FR_PARAM_MARKS == 32 && FR_PARAM_SELECTION == 64 && FR_PARAM_HOLES == 128);
PIN(FR_PARAM_STROKES == 256);
PIN(FR_PARAM_PICTURE_MODEL == 512 && FR_PARAM_FILL_MODEL == 1024 && FR_PARAM_FACE_MODEL == 2048);

PIN(sizeof(fr_image) == 32);
FIELD(fr_image, pixels, 0, 8);
FIELD(fr_image, width, 8, 4);
FIELD(fr_image, height, 12, 4);
FIELD(fr_image, channels, 16, 4);
FIELD(fr_image, sample, 20, 4);
FIELD(fr_image, row_stride, 24, 8);

PIN(sizeof(fr_engine_options) == 32);
FIELD(fr_engine_options, size, 0, 8);
FIELD(fr_engine_options, model, 8, 8);
FIELD(fr_engine_options, device, 16, 8);
FIELD(fr_engine_options, threads, 24, 4);

PIN(sizeof(fr_device) == 32);
FIELD(fr_device, size, 0, 8);
FIELD(fr_device, name, 8, 8);
FIELD(fr_device, problem, 16, 8);
FIELD(fr_device, chosen, 24, 4);

PIN(sizeof(fr_rect) == 16);
FIELD(fr_rect, x, 0, 4);
FIELD(fr_rect, y, 4, 4);
FIELD(fr_rect, width, 8, 4);
FIELD(fr_rect, height, 12, 4);

PIN(sizeof(fr_named_image) == 16);
FIELD(fr_named_image, name, 0, 8);
FIELD(fr_named_image, image, 8, 8);

PIN(sizeof(fr_request) == 80);
FIELD(fr_request, size, 0, 8);
FIELD(fr_request, image, 8, 8);
FIELD(fr_request, task, 16, 8);
FIELD(fr_request, t, 24, 4);
FIELD(fr_request, linear, 28, 4);
FIELD(fr_request, images, 32, 8);
FIELD(fr_request, image_count, 40, 8);
FIELD(fr_request, region, 48, 16);
FIELD(fr_request, progress, 64, 8);
FIELD(fr_request, user, 72, 8);

PIN(sizeof(fr_report) == 64);
FIELD(fr_report, size, 0, 8);
FIELD(fr_report, line, 8, 8);
FIELD(fr_report, untouched, 16, 4);
FIELD(fr_report, advice, 24, 8);
FIELD(fr_report, found, 32, 8);
FIELD(fr_report, warnings, 40, 8);
FIELD(fr_report, steps, 48, 8);
FIELD(fr_report, task, 56, 8);

PIN(sizeof(fr_preview_state) == 24);
FIELD(fr_preview_state, size, 0, 8);
FIELD(fr_preview_state, stage, 8, 4);
FIELD(fr_preview_state, busy, 12, 4);
FIELD(fr_preview_state, serial, 16, 4);

PIN(sizeof(fr_param) == 88);
FIELD(fr_param, size, 0, 8);
FIELD(fr_param, name, 8, 8);
FIELD(fr_param, label, 16, 8);
FIELD(fr_param, help, 24, 8);
FIELD(fr_param, type, 32, 4);
FIELD(fr_param, flags, 36, 4);
FIELD(fr_param, minimum, 40, 8);
FIELD(fr_param, maximum, 48, 8);
FIELD(fr_param, initial, 56, 8);
FIELD(fr_param, choices, 64, 8);
FIELD(fr_param, group, 72, 8);
FIELD(fr_param, needs, 80, 8);

PIN(sizeof(fr_task) == 48);
FIELD(fr_task, size, 0, 8);
FIELD(fr_task, name, 8, 8);
FIELD(fr_task, label, 16, 8);
FIELD(fr_task, help, 24, 8);
FIELD(fr_task, params, 32, 8);
FIELD(fr_task, hidden, 40, 4);

PIN(sizeof(fr_step) == 40);
FIELD(fr_step, size, 0, 8);
FIELD(fr_step, task, 8, 8);
FIELD(fr_step, names, 16, 8);
FIELD(fr_step, values, 24, 8);
FIELD(fr_step, next, 32, 8);

PIN(_Generic((fr_progress)0, int (*)(double, void *) : 1, default : 0));
FUNCTION(restore, fr_image *, const fr_image *, const char *, float);
FUNCTION(fr_image_free, void, fr_image *);
FUNCTION(fr_last_error, const char *, void);
FUNCTION(fr_version, const char *, void);
FUNCTION(fr_engine_create, fr_status, const fr_engine_options *, fr_engine **);
FUNCTION(fr_engine_free, void, fr_engine *);
FUNCTION(fr_engine_device, const char *, const fr_engine *);
FUNCTION(fr_device_at, const fr_device *, int32_t);
FUNCTION(fr_output_shape, fr_status, const fr_request *, fr_image *);
FUNCTION(fr_restore_into, fr_status, fr_engine *, const fr_request *, const fr_image *);
FUNCTION(fr_restore_reporting, fr_status, fr_engine *, const fr_request *, const fr_image *, fr_report **);
FUNCTION(fr_inspect, fr_status, const fr_image *, int32_t, fr_report **);
FUNCTION(fr_report_value, double, const fr_report *, const char *);
FUNCTION(fr_report_free, void, fr_report *);
FUNCTION(fr_preview_create, fr_status, fr_engine *, fr_preview **);
FUNCTION(fr_preview_free, void, fr_preview *);
FUNCTION(fr_preview_request, fr_status, fr_preview *, const fr_request *);
FUNCTION(fr_preview_poll, fr_status, fr_preview *, fr_preview_state *);
FUNCTION(fr_preview_draw, fr_status, fr_preview *, fr_view, const fr_image *);
FUNCTION(fr_preview_restore, fr_status, fr_preview *, const fr_request *, const fr_image *);
FUNCTION(fr_preview_estimate, double, fr_preview *, const char *);
FUNCTION(fr_preview_report, fr_status, fr_preview *, fr_report **);
FUNCTION(fr_task_at, const fr_task *, int32_t);
FUNCTION(fr_model_at, const char *, uint32_t, int32_t);
FUNCTION(fr_model_add, fr_status, uint32_t, const char *, fr_progress, void *, const char **);
FUNCTION(fr_steps_parse, fr_status, const char *, fr_step **);
FUNCTION(fr_steps_free, void, fr_step *);
