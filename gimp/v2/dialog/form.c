#include "form.h"

#include <math.h>

#include "field.h"
#include "filter/library.h"
#include "filter/sources.h"
#include "filter/tasks.h"

/* A line of the form: one parameter, or a group of which a list chooses one. */
typedef struct {
    GtkWidget *widget;
    GtkWidget *chooser; /* NULL for one parameter */
    GPtrArray *fields;
} Line;

struct Form {
    Settings *settings;
    Listener listener;
    GtkWidget *widget, *own_switch;
    GtkAdjustment *lookahead;
    GArray *lines;
};

static Field *chosen_field(const Line *line) {
    return line->fields->pdata[line->chooser ? gtk_combo_box_get_active(GTK_COMBO_BOX(line->chooser)) : 0];
}

/* Copies the controls to the settings, and shows only those that apply. The table lists a parameter
 * after the one that it needs. */
static void collect(Form *form) {
    settings_reset(form->settings);
    form->settings->t = round(gtk_adjustment_get_value(form->lookahead) * 100) / 100;
    settings_set(form->settings, task_switch(form->settings->task), is_on(form->own_switch) ? "yes" : NULL);
    for (guint i = 0; i < form->lines->len; i++) {
        const Line *line = &g_array_index(form->lines, Line, i);
        const Field *chosen = chosen_field(line);
        for (guint j = 0; j < line->fields->len; j++) {
            const Field *field = line->fields->pdata[j];
            gtk_widget_set_visible(field->widget, field == chosen);
        }
        gboolean applies = !*chosen->param->needs || settings_get(form->settings, chosen->param->needs);
        gtk_widget_set_visible(line->widget, applies);
        g_autofree char *value = applies ? field_get(chosen) : NULL;
        settings_set(form->settings, chosen->param->name, value);
    }
}

static void on_changed(void *user) {
    Form *form = user;
    collect(form);
    form->listener.call(form->listener.user);
}

static GtkWidget *add_lookahead(Form *form) {
    GtkWidget *section = pack(form->widget, new_column());
    gtk_widget_set_tooltip_text(section, "Faithful shows only what the photo supports, and looks smooth. "
                                         "Detailed adds texture that is plausible but invented.");
    form->lookahead = new_adjustment(isnan(form->settings->t) ? DEFAULT_LOOKAHEAD : form->settings->t, 0, 1, 0.01);
    GtkWidget *heading = pack(section, new_row()), *ends = pack(section, new_row());
    GtkWidget *title = stretch(heading, new_label(NULL));
    /* Not markup, with which GTK 2 misses a quickly pressed mnemonic. */
    gtk_label_set_text_with_mnemonic(GTK_LABEL(title), "Detai_l");
    gimp_label_set_attributes(GTK_LABEL(title), PANGO_ATTR_WEIGHT, PANGO_WEIGHT_BOLD, -1);
    pack(heading, new_spin_button(form->lookahead, 2));
    pack(ends, new_label("Faithful"));
    GtkWidget *slider = stretch(ends, new_slider(form->lookahead));
    pack(ends, new_label("Detailed"));
    gtk_label_set_mnemonic_widget(GTK_LABEL(title), slider);
    g_signal_connect_swapped(form->lookahead, "value-changed", G_CALLBACK(on_changed), form);
    return slider;
}

/* Returns the parameters that share a line with this one, itself included. */
static GPtrArray *group_of(const fr_task *task, const fr_param *param) {
    GPtrArray *members = g_ptr_array_new();
    for (const fr_param *const *other = task->params; *other; other++)
        if (*other == param || (*param->group && g_str_equal((*other)->group, param->group)))
            g_ptr_array_add(members, (gpointer)*other);
    return members;
}

static GtkWidget *new_chooser(Form *form, const GPtrArray *members) {
    GtkWidget *chooser = gtk_combo_box_text_new();
    for (guint i = 0; i < members->len; i++) {
        const fr_param *param = members->pdata[i];
        gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(chooser), param->label);
        if (i == 0 || settings_get(form->settings, param->name)) gtk_combo_box_set_active(GTK_COMBO_BOX(chooser), i);
    }
    g_autofree char *tip = g_strdup_printf("How to describe the %s.", ((const fr_param *)members->pdata[0])->group);
    gtk_widget_set_tooltip_text(chooser, tip);
    g_signal_connect_swapped(chooser, "changed", G_CALLBACK(on_changed), form);
    return chooser;
}

static void add_line(Form *form, GtkWidget *box, GtkSizeGroup *labels, const GPtrArray *members,
                     const GArray *sources) {
    Line line = {pack(box, new_row()), members->len > 1 ? new_chooser(form, members) : NULL, g_ptr_array_new()};
    const fr_param *first = members->pdata[0];
    gtk_size_group_add_widget(labels, pack(line.widget, line.chooser ? line.chooser : new_label(first->label)));
    gtk_widget_set_tooltip_text(line.widget, first->help);
    for (guint i = 0; i < members->len; i++) {
        Listener listener = {on_changed, form};
        Field *field = field_new(members->pdata[i], form->settings, sources, line.chooser != NULL, listener);
        stretch(line.widget, field->widget);
        g_ptr_array_add(line.fields, field);
    }
    g_array_append_val(form->lines, line);
}

static void add_parameters(Form *form, const Target *target) {
    g_autoptr(GArray) sources = sources_list(target->image);
    for (guint i = sources->len; i-- > 0;)
        if (g_array_index(sources, Source, i).drawable == target->drawable) g_array_remove_index(sources, i);

    GtkWidget *usual = pack(form->widget, new_column()), *advanced = new_column();
    GtkWidget *expander = pack(form->widget, gtk_expander_new_with_mnemonic("Ad_vanced"));
    gtk_container_add(GTK_CONTAINER(expander), advanced);
    GtkSizeGroup *labels = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
    for (const fr_param *const *param = form->settings->task->params; *param; param++) {
        g_autoptr(GPtrArray) members = group_of(form->settings->task, *param);
        if (members->pdata[0] == *param)
            add_line(form, (*param)->flags & FR_PARAM_ADVANCED ? advanced : usual, labels, members, sources);
    }
    g_object_unref(labels);
}

static void clear_line(gpointer line) { g_ptr_array_unref(((Line *)line)->fields); }

Form *form_new(GtkWidget *box, Settings *settings, const Target *target, Listener listener) {
    Form *form = g_new0(Form, 1);
    form->settings = settings;
    form->listener = listener;
    form->lines = g_array_new(FALSE, FALSE, sizeof(Line));
    g_array_set_clear_func(form->lines, clear_line);
    form->widget = pack(box, gtk_box_new(GTK_ORIENTATION_VERTICAL, MARGIN));
    GtkWidget *slider = add_lookahead(form);
    pack(form->widget, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    add_parameters(form, target);
    const char *label = task_enlarges(settings->task) ? "Take all the la_yers" : "Put the result on a new la_yer";
    form->own_switch = pack(form->widget, gtk_check_button_new_with_mnemonic(label));
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(form->own_switch),
                                 settings_switched_on(settings, task_switch(settings->task)));
    g_signal_connect_swapped(form->own_switch, "toggled", G_CALLBACK(on_changed), form);
    gtk_widget_show_all(form->widget);
    gtk_widget_grab_focus(slider);
    collect(form);
    return form;
}

void form_free(Form *form) {
    form_commit(form); /* or losing the focus would do it, with the controls half gone */
    gtk_widget_destroy(form->widget);
    g_array_unref(form->lines);
    g_free(form);
}

void form_commit(Form *form) {
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(gtk_widget_get_toplevel(form->widget)));
    if (GTK_IS_SPIN_BUTTON(focus)) gtk_spin_button_update(GTK_SPIN_BUTTON(focus));
}

void form_show_estimates(Form *form, fr_preview *preview) {
    for (guint i = 0; i < form->lines->len; i++) {
        const Field *field = chosen_field(&g_array_index(form->lines, Line, i));
        if (field->number && field->param->flags & FR_PARAM_ESTIMATED)
            number_show_estimate(field->number, preview ? fr.preview_estimate(preview, field->param->name) : NAN);
    }
}
