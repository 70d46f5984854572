/* The entry points for GIMP 3. */
#include "filter/failure.h"
#include "procedures.h"

G_DECLARE_FINAL_TYPE(FlowRestore, flow_restore, FLOW, RESTORE, GimpPlugIn)

struct _FlowRestore {
    GimpPlugIn parent;
};

G_DEFINE_TYPE(FlowRestore, flow_restore, GIMP_TYPE_PLUG_IN)

static GimpValueArray *run(GimpProcedure *procedure, GimpRunMode mode, GimpImage *image G_GNUC_UNUSED,
                           GimpDrawable **drawables, GimpProcedureConfig *config, gpointer data G_GNUC_UNUSED) {
    GError *error = NULL;
    if (!drawables || !drawables[0] || drawables[1]) {
        fail(&error, "Flow Restore works on one layer or channel at a time.");
        return gimp_procedure_new_return_values(procedure, GIMP_PDB_CALLING_ERROR, error);
    }
    Call call = {.name = gimp_procedure_get_name(procedure), .mode = mode, .drawable = ITEM_ID(drawables[0])};
    g_autofree char *task = NULL;
    if (g_str_equal(call.name, SCRIPT_PROCEDURE)) g_object_get(config, "task", &task, "t", &call.t, NULL);
    call.task = task;

    gint32 result = -1;
    GimpPDBStatusType status = procedure_run(&call, &result, &error);
    GimpValueArray *values = gimp_procedure_new_return_values(procedure, status, error);
    if (result != -1) GIMP_VALUES_SET_IMAGE(values, 1, IMAGE(result));
    return values;
}

static GList *query_procedures(GimpPlugIn *plug_in G_GNUC_UNUSED) {
    g_autofree char **names = procedure_names();
    GList *list = NULL;
    for (char **name = names; *name; name++) list = g_list_append(list, *name);
    return list;
}

static GimpProcedure *create_procedure(GimpPlugIn *plug_in, const char *name) {
    g_autoptr(Procedure) about = procedure_describe(name);
    GimpProcedure *procedure = gimp_image_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_image_types(procedure, about->image_types);
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
    gimp_procedure_set_documentation(procedure, about->blurb, about->help, NULL);
    gimp_procedure_set_attribution(procedure, AUTHOR, AUTHOR, YEAR);
    if (about->menu_label) {
        gimp_procedure_set_menu_label(procedure, about->menu_label);
        gimp_procedure_add_menu_path(procedure, MENU_PATH);
        return procedure;
    }
    /* If libgimp stored these, it would put the stored values in place of an interactive call's own. */
    GParamFlags flags = G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE;
    gimp_procedure_add_string_argument(procedure, "task", "Task", TASK_HELP, "denoise", flags);
    gimp_procedure_add_double_argument(procedure, "t", "Lookahead", T_HELP, 0, 1, DEFAULT_LOOKAHEAD, flags);
    gimp_procedure_add_image_return_value(procedure, "result", "Result", RESULT_HELP, FALSE, G_PARAM_READWRITE);
    return procedure;
}

/* There are no translations, and libgimp complains at each run unless it is told so. */
static gboolean set_i18n(GimpPlugIn *plug_in G_GNUC_UNUSED, const char *name G_GNUC_UNUSED,
                         char **domain G_GNUC_UNUSED, char **folder G_GNUC_UNUSED) {
    return FALSE;
}

static void flow_restore_class_init(FlowRestoreClass *class) {
    GIMP_PLUG_IN_CLASS(class)->query_procedures = query_procedures;
    GIMP_PLUG_IN_CLASS(class)->create_procedure = create_procedure;
    GIMP_PLUG_IN_CLASS(class)->set_i18n = set_i18n;
}

static void flow_restore_init(FlowRestore *plug_in G_GNUC_UNUSED) {}

GIMP_MAIN(flow_restore_get_type())
