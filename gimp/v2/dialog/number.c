#include "number.h"

#include <math.h>

#include "filter/settings.h"

struct Number {
    const fr_param *param;
    Listener listener;
    GtkAdjustment *value, *position; /* the slider's position runs from 0 to 1 */
    GtkWidget *spin, *automatic;
    double estimate; /* that is on show; NaN for none */
    gboolean busy;   /* the control is changing itself */
};

static int digits(const fr_param *param) {
    double range = param->maximum - param->minimum;
    return param->type == FR_PARAM_INTEGER || range > 1000 ? 0 : range > 100 ? 1 : 2;
}

static double rounded(const fr_param *param, double value) {
    double unit = pow(10, digits(param));
    return round(value * unit) / unit;
}

/* The usual strengths of noise and blur are near the bottom of their ranges, so that end is stretched. */
static double slider_power(const fr_param *param) {
    return param->type == FR_PARAM_INTEGER || param->minimum < 0 ? 1 : param->maximum > 1000 ? 4 : 2;
}

static gboolean is_auto(const Number *number) { return number->automatic && is_on(number->automatic); }

static void set_value(Number *number, double value, gboolean move_slider) {
    const fr_param *param = number->param;
    number->busy = TRUE;
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(number->spin), value); /* which writes the text even for the same value */
    double share = (gtk_adjustment_get_value(number->value) - param->minimum) / (param->maximum - param->minimum);
    if (move_slider) gtk_adjustment_set_value(number->position, pow(share, 1 / slider_power(param)));
    number->busy = FALSE;
}

/* Setting a value by hand turns Auto off. Greying the controls would do, but for GIMP 2.10's theme,
 * in which the estimate could then not be read. */
static void leave_auto(Number *number) {
    if (number->busy || !is_auto(number)) return;
    number->busy = TRUE;
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(number->automatic), FALSE);
    number->busy = FALSE;
}

static void on_typed(GtkWidget *spin, Number *number) {
    if (gtk_widget_is_focus(spin)) leave_auto(number);
}

static void on_moved(GtkAdjustment *moved, Number *number) {
    if (number->busy) return;
    leave_auto(number);
    const fr_param *param = number->param;
    double value = gtk_adjustment_get_value(moved);
    if (moved == number->position)
        value = param->minimum + pow(value, slider_power(param)) * (param->maximum - param->minimum);
    set_value(number, rounded(param, value), moved == number->value);
    number->listener.call(number->listener.user);
}

/* Auto shows no figure unless it has one: any other would mislead. */
static gboolean on_output(GtkWidget *spin, const Number *number) {
    if (!is_auto(number) || !isnan(number->estimate)) return FALSE;
    gtk_entry_set_text(GTK_ENTRY(spin), "");
    return TRUE;
}

/* No text keeps the value. */
static gint on_input(GtkWidget *spin, double *value, const Number *number) {
    *value = gtk_adjustment_get_value(number->value);
    return !*gtk_entry_get_text(GTK_ENTRY(spin));
}

static void on_auto_toggled(Number *number) {
    number->estimate = NAN;
    if (!number->busy) set_value(number, gtk_adjustment_get_value(number->value), TRUE);
    number->listener.call(number->listener.user);
}

Number *number_new(GtkWidget *row, const fr_param *param, const char *value, gboolean has_auto, Listener listener) {
    Number *number = g_new0(Number, 1);
    g_object_set_data_full(G_OBJECT(row), "number", number, g_free);
    number->param = param;
    number->listener = listener;
    number->estimate = NAN;
    number->value = new_adjustment(0, param->minimum, param->maximum, digits(param) == 2 ? 0.1 : 1);
    number->position = g_object_ref_sink(new_adjustment(0, 0, 1, 0.01));
    g_object_set_data_full(G_OBJECT(row), "position", number->position, g_object_unref);

    gboolean slides = !(param->flags & FR_PARAM_ADVANCED) && param->maximum - param->minimum >= 10;
    if (slides) stretch(row, new_slider(number->position));
    number->spin = (slides ? pack : stretch)(row, new_spin_button(number->value, digits(param)));

    char *end = NULL;
    double given = value ? g_ascii_strtod(value, &end) : NAN;
    gboolean left_out = !isfinite(given) || end == value;
    if (has_auto) {
        number->automatic = pack(row, gtk_check_button_new_with_label("Auto"));
        gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(number->automatic), left_out);
        g_signal_connect_swapped(number->automatic, "toggled", G_CALLBACK(on_auto_toggled), number);
    }
    g_signal_connect(number->spin, "output", G_CALLBACK(on_output), number);
    g_signal_connect(number->spin, "input", G_CALLBACK(on_input), number);
    set_value(number, left_out ? param->initial : given, TRUE);
    g_signal_connect(number->spin, "changed", G_CALLBACK(on_typed), number);
    g_signal_connect(number->value, "value-changed", G_CALLBACK(on_moved), number);
    g_signal_connect(number->position, "value-changed", G_CALLBACK(on_moved), number);
    return number;
}

char *number_get(const Number *number) {
    return is_auto(number) ? NULL : number_text(gtk_adjustment_get_value(number->value));
}

void number_show_estimate(Number *number, double estimate) {
    if (!is_auto(number) || estimate == number->estimate || (isnan(estimate) && isnan(number->estimate))) return;
    number->estimate = estimate;
    double value = isnan(estimate) ? gtk_adjustment_get_value(number->value) : rounded(number->param, estimate);
    set_value(number, value, TRUE);
}
