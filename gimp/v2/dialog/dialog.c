/* Signal handlers here only take notes. dialog_run() acts on them, one at a time, so that slow work
 * can let events through without being entered twice. */
#include "dialog.h"

#include "filter/apply.h"
#include "filter/library.h"
#include "filter/sources.h"
#include "filter/tasks.h"
#include "form.h"
#include "preview.h"
#include "status.h"

enum { NO_RESPONSE = 0, RESPONSE_RESET, RESPONSE_RELOAD };
enum { POLL_MILLISECONDS = 30, WATCH_MICROSECONDS = 400000 };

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
    guint selection;   /* its stamp, when it was last looked at */
    gint64 watched;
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
    if (!target_open(&target, dialog->drawable, NULL)) return; /* The preview will say why. */
    g_clear_pointer(&dialog->form, form_free);
    dialog->form = form_new(dialog->controls, dialog->settings, &target, (Listener){on_edited, dialog});
}

static void build(Dialog *dialog) {
    const fr_task *task = dialog->settings->task;
    g_autofree char *label = settings_label(dialog->settings), *title = g_strconcat("Flow Restore: ", label, NULL);
    dialog->window = gimp_dialog_new(title, "flowrestore", NULL, 0, NULL, NULL, "Reload _Image", RESPONSE_RELOAD,
                                     "_Reset", RESPONSE_RESET, "_Cancel", GTK_RESPONSE_CANCEL,
                                     "_OK", GTK_RESPONSE_OK, NULL);
    GtkDialog *window = GTK_DIALOG(dialog->window);
    gtk_widget_set_tooltip_text(gtk_dialog_get_widget_for_response(window, RESPONSE_RELOAD),
                                "Bring the preview up to date, after painting while this is open.");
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
static const char *advice(const Dialog *dialog) {
    const Settings *settings = dialog->settings;
    if (!gimp_item_is_valid(dialog->drawable)) return NULL;
    if (gimp_item_is_layer_mask(dialog->drawable))
        return "The layer's mask is active, so this shows and changes the mask, and not the photo. For the photo, "
               "cancel, and click its thumbnail in the Layers dialog.";
    if (preview_enlarges(dialog->preview)) return "The result opens as a new image.";
    if (gimp_item_is_text_layer(dialog->drawable)) return "The result goes on a new layer, so that the text stays text.";
    const fr_param *strokes = task_param_flagged(settings->task, FR_PARAM_STROKES);
    if (strokes && !settings_get(settings, strokes->name))
        return "To choose some colours yourself, paint strokes on a transparent layer, and pick it as the hints.";
    return NULL;
}

static void watch_selection(Dialog *dialog) {
    if (g_get_monotonic_time() < dialog->watched + WATCH_MICROSECONDS) return;
    guint selection = selection_stamp(dialog->drawable);
    if (selection != dialog->selection) {
        preview_stop(dialog->preview);
        dialog->outdated = TRUE;
    }
    dialog->selection = selection;
    dialog->watched = g_get_monotonic_time();
}

static void show_report(Dialog *dialog) {
    fr_preview *engine = preview_engine(dialog->preview);
    fr_report *report = NULL;
    if (engine && !dialog->refused) fr.preview_report(engine, &report);
    /* The last line stays until the next is known, or the dialog would change size at every edit. */
    if (report || dialog->refused) status_show_report(dialog->status, report);
    if (report) fr.report_free(report);
}

static void refresh(Dialog *dialog) {
    g_autoptr(GError) error = NULL;
    watch_selection(dialog);
    if (dialog->outdated) {
        dialog->outdated = FALSE;
        dialog->refused = !preview_update(dialog->preview, dialog->settings, (Pulse){handle_events, NULL}, &error);
        status_advise(dialog->status, advice(dialog));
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

gboolean dialog_prepare(gint32 drawable, Settings *settings) {
    gimp_ui_init("flowrestore", FALSE);
    if (!task_adds_colour(settings->task) || !gimp_item_is_layer(drawable)) return TRUE;
    if (gimp_drawable_is_gray(drawable)) {
        GtkWidget *question = gimp_dialog_new("Flow Restore: Grey Image", "flowrestore", NULL, 0, NULL, NULL, "_Cancel",
                                              GTK_RESPONSE_CANCEL, "Convert the _image to RGB", GTK_RESPONSE_OK, NULL);
        GtkWidget *text = new_label("A grey image cannot hold colours.");
        gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(question))), text, TRUE, TRUE, MARGIN);
        gtk_misc_set_padding(GTK_MISC(text), MARGIN, 0);
        gtk_widget_show(text);
        gboolean agreed = gimp_dialog_run(GIMP_DIALOG(question)) == GTK_RESPONSE_OK;
        gtk_widget_destroy(question);
        if (!agreed) return FALSE;
        gimp_image_convert_rgb(gimp_item_get_image(drawable));
        gimp_displays_flush();
    }
    const fr_param *strokes = task_param_flagged(settings->task, FR_PARAM_STROKES);
    const char *picked = strokes ? settings_get(settings, strokes->name) : NULL;
    if (strokes && (!picked || sources_find(gimp_item_get_image(drawable), picked) == -1)) {
        g_autofree char *obvious = sources_obvious_strokes(drawable);
        settings_set(settings, strokes->name, obvious);
    }
    return TRUE;
}

gint32 dialog_run(gint32 drawable, Settings *settings) {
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
