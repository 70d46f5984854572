/* Signal handlers here only take notes. dialog_run() acts on them, one at a time, so that slow work
 * can let events through without being entered twice. */
#include "dialog.h"

#include "filter/apply.h"
#include "filter/library.h"
#include "filter/tasks.h"
#include "form.h"
#include "preview.h"
#include "status.h"

enum { NO_RESPONSE = 0, RESPONSE_RESET, RESPONSE_RELOAD };
enum { POLL_MILLISECONDS = 30 };

typedef struct {
    gint32 drawable;
    Settings *settings;
    GtkWidget *window, *controls;
    Preview *preview;
    Form *form;
    Status *status;

    int response;
    gboolean outdated; /* the preview has not been told of a change */
    gboolean refused;  /* the settings are not ones that the preview could take */
} Dialog;

static void on_changed(void *dialog) { ((Dialog *)dialog)->outdated = TRUE; }

static void on_edited(void *user) {
    Dialog *dialog = user;
    dialog->outdated = TRUE;
    status_show_outcome(dialog->status, NULL);
}

static void on_response(Dialog *dialog, int response) { dialog->response = response; }

static gboolean wake(gpointer user G_GNUC_UNUSED) { return G_SOURCE_CONTINUE; }

static int handle_events(double done G_GNUC_UNUSED, void *user G_GNUC_UNUSED) {
    while (gtk_events_pending()) gtk_main_iteration();
    return 1;
}

static void build_form(Dialog *dialog) {
    Target target;
    if (!target_open(&target, dialog->drawable, dialog->settings->task, NULL)) return; /* The preview will say why. */
    g_clear_pointer(&dialog->form, form_free);
    dialog->form = form_new(dialog->controls, dialog->settings, &target, (Listener){on_edited, dialog});
}

static void build(Dialog *dialog) {
    const fr_task *task = dialog->settings->task;
    g_autofree char *title = g_strconcat("Flow Restore: ", task->label, NULL);
    dialog->window = gimp_dialog_new(title, "flowrestore", NULL, 0, NULL, NULL, "Reload _Image", RESPONSE_RELOAD,
                                     "_Reset", RESPONSE_RESET, "_Cancel", GTK_RESPONSE_CANCEL,
                                     "_OK", GTK_RESPONSE_OK, NULL);
    GtkDialog *window = GTK_DIALOG(dialog->window);
    gtk_widget_set_tooltip_text(gtk_dialog_get_widget_for_response(window, RESPONSE_RELOAD),
                                "Bring the preview up to date, after painting or selecting while this is open.");
    gtk_dialog_set_default_response(window, GTK_RESPONSE_OK);
    gimp_window_set_transient(GTK_WINDOW(window));
    g_signal_connect_swapped(window, "response", G_CALLBACK(on_response), dialog);

    GtkWidget *body = stretch(gtk_dialog_get_content_area(window), gtk_box_new(GTK_ORIENTATION_HORIZONTAL, MARGIN));
    gtk_container_set_border_width(GTK_CONTAINER(body), MARGIN);
    dialog->preview = preview_new(stretch(body, new_column()), dialog->drawable, (Listener){on_changed, dialog});
    GtkWidget *panel = pack(body, gtk_box_new(GTK_ORIENTATION_VERTICAL, MARGIN));
    pack(panel, new_paragraph(task->help));
    dialog->controls = stretch(panel, new_column());
    dialog->status = status_new(panel);
    gtk_widget_show_all(body);
    build_form(dialog);
    gtk_widget_show(dialog->window);
}

/* Says what a new user would not guess, or NULL. */
static const char *advice(const Settings *settings) {
    if (task_param(settings->task, "hints") && !settings_get(settings, "hints"))
        return "Paint a few strokes of colour on a transparent layer. Then run this on the photo's layer, and pick "
               "the strokes as the colour hints.";
    return task_enlarges(settings->task) ? "The result opens as a new image." : NULL;
}

static void show_report(Dialog *dialog) {
    fr_preview *engine = preview_engine(dialog->preview);
    fr_report *report = NULL;
    if (engine && !dialog->refused) fr.preview_report(engine, &report);
    /* The last line stays until the next is known, or the dialog would change size at every edit. */
    if (report || dialog->refused) status_show_report(dialog->status, report ? report->line : NULL);
    if (report) fr.report_free(report);
}

static void refresh(Dialog *dialog) {
    g_autoptr(GError) error = NULL;
    if (dialog->outdated) {
        dialog->outdated = FALSE;
        status_advise(dialog->status, advice(dialog->settings));
        dialog->refused = !preview_update(dialog->preview, dialog->settings, (Pulse){handle_events, NULL}, &error);
    }
    fr_stage stage;
    preview_poll(dialog->preview, &stage, dialog->refused ? NULL : &error);
    if (error) status_show_error(dialog->status, error->message);
    else if (!dialog->refused) status_show_stage(dialog->status, stage);
    show_report(dialog);
    if (dialog->form) form_show_estimates(dialog->form, preview_engine(dialog->preview));
}

static int show_progress(double done, void *user) {
    Dialog *dialog = user;
    status_show_progress(dialog->status, done);
    handle_events(done, NULL);
    return dialog->response == NO_RESPONSE;
}

static void set_editable(Dialog *dialog, gboolean editable) {
    const int responses[] = {RESPONSE_RELOAD, RESPONSE_RESET, GTK_RESPONSE_OK};
    for (guint i = 0; i < G_N_ELEMENTS(responses); i++)
        gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog->window), responses[i], editable);
    gtk_widget_set_sensitive(dialog->controls, editable);
}

/* Applies the settings. If that is stopped or fails, the dialog stays, so that they are not lost. */
static gint32 finish(Dialog *dialog) {
    set_editable(dialog, FALSE);
    preview_stop(dialog->preview);
    g_autoptr(GError) error = NULL;
    gint32 image = apply(dialog->drawable, dialog->settings, show_progress, dialog, &error);
    if (image != -1) return image;

    status_show_outcome(dialog->status, dialog->response == NO_RESPONSE ? error->message : "Stopped.");
    dialog->response = NO_RESPONSE;
    set_editable(dialog, TRUE);
    return -1;
}

gint32 dialog_run(gint32 drawable, Settings *settings) {
    host_ui_init("flowrestore");
    Dialog dialog = {.drawable = drawable, .settings = settings, .outdated = TRUE};
    build(&dialog);
    guint timer = g_timeout_add(POLL_MILLISECONDS, wake, NULL);
    gint32 image = -1;
    while (image == -1) {
        gtk_main_iteration();
        handle_events(0, NULL);
        int response = dialog.response;
        dialog.response = NO_RESPONSE;
        if (response == NO_RESPONSE) {
            refresh(&dialog);
            continue;
        }
        if (dialog.form) form_commit(dialog.form);
        on_edited(&dialog);
        if (response == GTK_RESPONSE_OK) {
            image = finish(&dialog);
        } else if (response == RESPONSE_RESET || response == RESPONSE_RELOAD) {
            if (response == RESPONSE_RESET) settings_reset(settings);
            else preview_stop(dialog.preview);
            build_form(&dialog);
        } else {
            break;
        }
    }
    g_source_remove(timer);
    gtk_widget_hide(dialog.window);
    gdk_display_flush(gtk_widget_get_display(dialog.window));
    preview_stop(dialog.preview);
    g_clear_pointer(&dialog.form, form_free);
    gtk_widget_destroy(dialog.window);
    return image;
}
