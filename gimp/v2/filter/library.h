/* libflowrestore, loaded from the plug-in's own folder. It cannot be linked: libgimp replaces the
 * fault handlers as the plug-in starts, and Go's runtime has to install its own after that. */
#pragma once

#include <flowrestore.h>
#include <glib.h>

#define LIBRARY_FUNCTIONS(F) \
    F(last_error) F(task_at) F(steps_parse) F(steps_free) F(output_shape) F(restore_into) \
    F(preview_create) F(preview_free) F(preview_request) F(preview_poll) F(preview_draw) F(preview_estimate) \
    F(preview_report) F(report_free)

/* Once the library is loaded, fr.NAME is fr_NAME. */
typedef struct {
#define DECLARE(name) __typeof__(fr_##name) *name;
    LIBRARY_FUNCTIONS(DECLARE)
#undef DECLARE
} Library;
extern Library fr;

/* Loads the library, unless it is loaded already. */
gboolean library_load(GError **error);

/* Turns a failed call's status into an error. */
gboolean library_check(fr_status status, GError **error);
