#include "field.h"

#include "filter/sources.h"

static GtkWidget *new_narrow_list(void) {
    GtkWidget *list = gtk_combo_box_text_new();
    g_autoptr(GList) cells = gtk_cell_layout_get_cells(GTK_CELL_LAYOUT(list));
    g_object_set(cells->data, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    return list;
}

/* Adds an entry, and selects it if it is the first or the wanted one. */
static void offer(GtkWidget *list, const char *text, const char *wanted) {
    int index = gtk_tree_model_iter_n_children(gtk_combo_box_get_model(GTK_COMBO_BOX(list)), NULL);
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(list), text);
    if (index == 0 || g_strcmp0(text, wanted) == 0) gtk_combo_box_set_active(GTK_COMBO_BOX(list), index);
}

/* Says what stands in for an image that is not picked. */
static const char *without_source(const fr_param *param) {
    if (!(param->flags & FR_PARAM_SELECTION)) return "None";
    return param->flags & FR_PARAM_HOLES ? "Selection or transparency" : "Selection or whole photo";
}

static GtkWidget *new_input(const fr_param *param, const char *value, const GArray *sources) {
    if (param->type == FR_PARAM_TEXT) {
        GtkWidget *entry = gtk_entry_new();
        gtk_entry_set_text(GTK_ENTRY(entry), value ? value : "");
        return entry;
    }
    GtkWidget *list = new_narrow_list();
    if (param->type == FR_PARAM_CHOICE) {
        for (const char *const *choice = param->choices; *choice; choice++) offer(list, *choice, value);
        return list;
    }
    offer(list, without_source(param), NULL);
    for (guint i = 0; i < sources->len; i++) offer(list, g_array_index(sources, Source, i).name, value);
    return list;
}

Field *field_new(const fr_param *param, const Settings *settings, const GArray *sources, gboolean alternative,
                 Listener listener) {
    Field *field = g_new0(Field, 1);
    field->param = param;
    field->widget = new_row();
    g_object_set_data_full(G_OBJECT(field->widget), "field", field, g_free);
    gtk_widget_set_tooltip_text(field->widget, param->help);

    const char *value = settings_get(settings, param->name);
    if (param->type == FR_PARAM_NUMBER || param->type == FR_PARAM_INTEGER) {
        gboolean has_auto = param->flags & (alternative ? FR_PARAM_ESTIMATED : FR_PARAM_OPTIONAL);
        field->number = number_new(field->widget, param, value, has_auto, listener);
    } else {
        field->input = stretch(field->widget, new_input(param, value, sources));
        g_signal_connect_swapped(field->input, "changed", G_CALLBACK(listener.call), listener.user);
    }
    return field;
}

char *field_get(const Field *field) {
    if (field->number) return number_get(field->number);
    if (field->param->type == FR_PARAM_TEXT) {
        const char *text = gtk_entry_get_text(GTK_ENTRY(field->input));
        return *text ? g_strdup(text) : NULL;
    }
    gboolean first_is_none = field->param->type == FR_PARAM_IMAGE || field->param->flags & FR_PARAM_OPTIONAL;
    if (first_is_none && gtk_combo_box_get_active(GTK_COMBO_BOX(field->input)) == 0) return NULL;
    return gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(field->input));
}
