#include "procedures.h"

#include "dialog/dialog.h"
#include "filter/apply.h"
#include "filter/library.h"
#include "filter/memory.h"
#include "filter/target.h"
#include "filter/tasks.h"

#define MENU_PREFIX SCRIPT_PROCEDURE "-"

char **procedure_names(void) {
    GPtrArray *names = g_ptr_array_new();
    g_autoptr(GError) error = NULL;
    if (library_load(&error)) {
        g_ptr_array_add(names, g_strdup(SCRIPT_PROCEDURE));
        for (int i = 0; fr.task_at(i); i++)
            if (!fr.task_at(i)->hidden) g_ptr_array_add(names, g_strconcat(MENU_PREFIX, fr.task_at(i)->name, NULL));
    } else {
        /* GIMP asks a plug-in that registered nothing again at its next start, so a repair takes effect. */
        gimp_message(error->message);
    }
    g_ptr_array_add(names, NULL);
    return (char **)g_ptr_array_free(names, FALSE);
}

Procedure *procedure_describe(const char *name) {
    Procedure *procedure = g_new0(Procedure, 1);
    procedure->blurb = "Restore a photo";
    procedure->help = "Runs a task, or several with \"then\" between them: dust then upscale scale=2. A parameter that "
                      "is an image takes the name of a layer or channel.";
    if (!g_str_has_prefix(name, MENU_PREFIX)) return procedure;

    /* Without the library there is still a procedure, so that running it can say what is wrong. */
    const fr_task *task = library_load(NULL) ? task_find(name + strlen(MENU_PREFIX), NULL) : NULL;
    procedure->menu_label = g_strconcat(task ? task->label : name, "...", NULL);
    procedure->help = "A menu entry. To pass parameters from a script, call " SCRIPT_PROCEDURE ".";
    if (task) procedure->blurb = task->help;
    return procedure;
}

void procedure_free(Procedure *procedure) {
    g_free(procedure->menu_label);
    g_free(procedure);
}

static Settings *settings_for(const Call *call, GError **error) {
    gboolean from_menu = g_str_has_prefix(call->name, MENU_PREFIX);
    Settings *settings = from_menu ? settings_parse(call->name + strlen(MENU_PREFIX), DEFAULT_LOOKAHEAD, error)
                                   : settings_parse(call->task ? call->task : "", call->t, error);
    if (call->mode == GIMP_RUN_WITH_LAST_VALS || (from_menu && call->mode == GIMP_RUN_INTERACTIVE))
        for (Settings *step = settings; step; step = step->next) memory_recall(step);
    return settings;
}

/* GIMP's own Cancel button ends this process, so there is never a request to pass on. */
static int show_progress(double done, void *user G_GNUC_UNUSED) {
    gimp_progress_update(done);
    return 1;
}

static gint32 run(const Call *call, GError **error) {
    if (!library_load(error)) return -1;
    g_autoptr(Settings) settings = settings_for(call, error);
    if (!settings) return -1;
    if (call->mode == GIMP_RUN_INTERACTIVE && !dialog_prepare(call->drawable, settings)) return -1;
    Target target;
    if (!target_open(&target, call->drawable, error)) return -1;

    gint32 image;
    if (call->mode == GIMP_RUN_INTERACTIVE) {
        image = dialog_run(call->drawable, settings);
        for (Settings *step = settings; step && image != -1; step = step->next) {
            step->t = settings->t;
            memory_store(step);
        }
    } else {
        g_autofree char *label = settings_label(settings);
        gimp_progress_init(label);
        image = apply(call->drawable, settings, show_progress, NULL, error);
        gimp_progress_end();
    }
    if (image != -1 && call->mode != GIMP_RUN_NONINTERACTIVE) {
        if (image != target.image) gimp_display_new(image);
        gimp_displays_flush();
    }
    return image;
}

GimpPDBStatusType procedure_run(const Call *call, gint32 *result, GError **error) {
    gegl_init(NULL, NULL);
    gint32 image = run(call, error);
    if (image == -1) return *error ? GIMP_PDB_EXECUTION_ERROR : GIMP_PDB_CANCEL;
    if (g_str_equal(call->name, SCRIPT_PROCEDURE)) *result = image;
    return GIMP_PDB_SUCCESS;
}
