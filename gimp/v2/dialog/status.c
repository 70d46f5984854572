#include "status.h"

#include <string.h>

struct Status {
    GtkWidget *advice, *report, *warnings, *outcome, *state, *bar;
};

/* The dialog repeats itself at each poll, and GTK would lay the label out again each time. */
static void set_text(GtkWidget *label, const char *text, gboolean bold) {
    g_autofree char *markup = g_markup_printf_escaped(bold ? "<b>%s</b>" : "%s", text ? text : "");
    if (strcmp(markup, gtk_label_get_label(GTK_LABEL(label))) != 0) gtk_label_set_markup(GTK_LABEL(label), markup);
    gtk_widget_set_visible(label, text != NULL);
}

static GtkWidget *add_hidden(GtkWidget *box, GtkWidget *child) {
    gtk_widget_set_no_show_all(child, TRUE);
    return pack(box, child);
}

Status *status_new(GtkWidget *box) {
    Status *status = g_new(Status, 1);
    g_object_set_data_full(G_OBJECT(box), "status", status, g_free);
    GtkWidget *column = pack(box, new_column());
    status->advice = add_hidden(column, new_paragraph(""));
    status->report = add_hidden(column, new_paragraph(""));
    status->warnings = add_hidden(column, new_paragraph(""));
    status->outcome = add_hidden(column, new_paragraph(""));
    status->state = pack(column, new_paragraph("Reading the image..."));
    status->bar = add_hidden(column, gtk_progress_bar_new());
    return status;
}

void status_advise(Status *status, const char *advice) { set_text(status->advice, advice, FALSE); }

void status_show_stage(Status *status, fr_stage stage) {
    const char *text = stage == FR_STAGE_EXACT         ? "The preview is up to date."
                       : stage == FR_STAGE_APPROXIMATE ? "Refining the preview..."
                                                       : "Working on the preview...";
    set_text(status->state, text, FALSE);
}

/* The library's messages are phrases, as the command prints them. */
static char *sentence(const char *message) {
    char *text = g_strconcat(message, g_str_has_suffix(message, ".") ? "" : ".", NULL);
    text[0] = g_ascii_toupper(text[0]);
    return text;
}

void status_show_report(Status *status, const fr_report *report) {
    g_autofree char *text = report ? sentence(report->line) : NULL;
    set_text(status->report, text, FALSE);
    g_autoptr(GString) warnings = g_string_new(NULL);
    for (int i = 0; report && report->warnings[i]; i++) {
        g_autofree char *warning = sentence(report->warnings[i]);
        g_string_append_printf(warnings, "%s%s", i ? "\n" : "", warning);
    }
    set_text(status->warnings, warnings->len ? warnings->str : NULL, TRUE);
}

void status_show_error(Status *status, const char *message) {
    g_autofree char *text = sentence(message);
    gboolean said = g_str_has_prefix(gtk_label_get_text(GTK_LABEL(status->outcome)), text);
    set_text(status->state, said ? NULL : text, TRUE);
}

void status_show_progress(Status *status, double done) {
    g_autofree char *text = g_strdup_printf("Restoring... %.0f%%", 100 * done);
    set_text(status->state, text, FALSE);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(status->bar), done);
    gtk_widget_show(status->bar);
}

void status_show_outcome(Status *status, const char *why) {
    g_autofree char *reason = why ? sentence(why) : NULL;
    g_autofree char *text = g_strconcat(reason, " The image is unchanged.", NULL); /* NULL if reason is */
    set_text(status->outcome, text, TRUE);
    gtk_widget_hide(status->bar);
}
