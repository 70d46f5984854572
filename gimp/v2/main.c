/* The entry points for GIMP 2.10. */
#include "procedures.h"

/* Every procedure takes the first three; only the one for scripts takes them all. */
static const GimpParamDef ARGUMENTS[] = {
    {GIMP_PDB_INT32, "run-mode", "The run mode { RUN-INTERACTIVE (0), RUN-NONINTERACTIVE (1) }"},
    {GIMP_PDB_IMAGE, "image", "The image"},
    {GIMP_PDB_DRAWABLE, "drawable", "The layer or channel to restore"},
    {GIMP_PDB_STRING, "task", TASK_HELP},
    {GIMP_PDB_FLOAT, "t", T_HELP},
};
static const GimpParamDef RESULTS[] = {{GIMP_PDB_IMAGE, "result", RESULT_HELP}};
enum { MENU_ARGUMENTS = 3 };

static void query(void) {
    g_auto(GStrv) names = procedure_names();
    for (char **name = names; *name; name++) {
        g_autoptr(Procedure) about = procedure_describe(*name);
        gboolean in_menu = about->menu_label != NULL;
        gimp_install_procedure(*name, about->blurb, about->help, AUTHOR, AUTHOR, YEAR, about->menu_label,
                               "RGB*, GRAY*", GIMP_PLUGIN, in_menu ? MENU_ARGUMENTS : G_N_ELEMENTS(ARGUMENTS),
                               in_menu ? 0 : G_N_ELEMENTS(RESULTS), ARGUMENTS, in_menu ? NULL : RESULTS);
        if (in_menu) gimp_plugin_menu_register(*name, MENU_PATH);
    }
}

static void run(const char *name, int count, const GimpParam *arguments, int *result_count, GimpParam **results) {
    static GimpParam values[2];
    Call call = {.name = name, .mode = arguments[0].data.d_int32, .drawable = arguments[2].data.d_drawable};
    if (count == G_N_ELEMENTS(ARGUMENTS)) {
        call.task = arguments[3].data.d_string;
        call.t = arguments[4].data.d_float;
    }
    GError *error = NULL; /* Its message has to outlive this function. */
    gint32 image = -1;
    values[0] = (GimpParam){GIMP_PDB_STATUS, {.d_status = procedure_run(&call, &image, &error)}};
    *results = values;
    *result_count = 1;
    if (error) values[(*result_count)++] = (GimpParam){GIMP_PDB_STRING, {.d_string = error->message}};
    else if (image != -1) values[(*result_count)++] = (GimpParam){GIMP_PDB_IMAGE, {.d_image = image}};
}

const GimpPlugInInfo PLUG_IN_INFO = {.query_proc = query, .run_proc = run};

MAIN()
