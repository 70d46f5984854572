/* Small helpers for laying widgets out. */
#pragma once

#include "host.h"

enum { SPACING = 6, MARGIN = 12 };
enum { PANEL_WIDTH = 390 };

/* Is told that the user has changed something. */
typedef struct {
    void (*call)(void *user);
    void *user;
} Listener;

static inline GtkWidget *new_row(void) { return gtk_box_new(GTK_ORIENTATION_HORIZONTAL, SPACING); }
static inline GtkWidget *new_column(void) { return gtk_box_new(GTK_ORIENTATION_VERTICAL, SPACING); }

/* Adds a child to a box at its own size, and returns it. */
static inline GtkWidget *pack(GtkWidget *box, GtkWidget *child) {
    gtk_box_pack_start(GTK_BOX(box), child, FALSE, FALSE, 0);
    return child;
}

/* Adds a child that takes up the box's spare room, and returns it. */
static inline GtkWidget *stretch(GtkWidget *box, GtkWidget *child) {
    gtk_box_pack_start(GTK_BOX(box), child, TRUE, TRUE, 0);
    return child;
}

static inline GtkWidget *new_label(const char *text) {
    GtkWidget *label = gtk_label_new(text);
    gtk_label_set_xalign(GTK_LABEL(label), 0);
    return label;
}

/* Returns a label that wraps at the width of the panel of controls. */
static inline GtkWidget *new_paragraph(const char *text) {
    GtkWidget *label = new_label(text);
    gtk_label_set_line_wrap(GTK_LABEL(label), TRUE);
    gtk_widget_set_size_request(label, PANEL_WIDTH, -1);
    return label;
}

static inline GtkAdjustment *new_adjustment(double value, double lower, double upper, double step) {
    return GTK_ADJUSTMENT(gtk_adjustment_new(CLAMP(value, lower, upper), lower, upper, step, 10 * step, 0));
}

static inline GtkWidget *new_slider(GtkAdjustment *adjustment) {
    GtkWidget *slider = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, adjustment);
    gtk_scale_set_draw_value(GTK_SCALE(slider), FALSE);
    return slider;
}

static inline GtkWidget *new_spin_button(GtkAdjustment *adjustment, int digits) {
    GtkWidget *spin = gtk_spin_button_new(adjustment, 0, digits);
    gtk_entry_set_width_chars(GTK_ENTRY(spin), 5);
    return spin;
}

static inline gboolean is_on(GtkWidget *toggle) { return gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(toggle)); }
