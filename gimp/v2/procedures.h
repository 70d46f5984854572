/* The procedures: one for scripts, and one for each menu entry.
 * Scripts rely on their names and arguments, so neither may ever change. */
#pragma once

#include "filter/settings.h"
#include "host.h"

#define SCRIPT_PROCEDURE "plug-in-flowrestore"
#define MENU_PATH "<Image>/Filters/Enhance/Flow Restore"
#define AUTHOR "The flowrestore authors"
#define YEAR "2026"
#define TASK_HELP "A task and its parameters, such as: denoise noise=20"
#define T_HELP "Detail, from 0 (faithful) to 1 (detailed)"
#define RESULT_HELP "The image that holds the result: a new one after upscaling"

typedef struct {
    char *menu_label; /* NULL for the procedure for scripts */
    const char *blurb, *help;
} Procedure;

typedef struct {
    const char *name;
    GimpRunMode mode;
    gint32 drawable;
    const char *task; /* these two only for the procedure for scripts */
    double t;
} Call;

/* Returns the names to register. */
char **procedure_names(void);

Procedure *procedure_describe(const char *name);
void procedure_free(Procedure *procedure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Procedure, procedure_free)

/* Runs a procedure. It sets result only if the procedure succeeded and has an image to return. */
GimpPDBStatusType procedure_run(const Call *call, gint32 *result, GError **error);
