#include "preview.h"

#include "filter/library.h"
#include "picture.h"
#include "viewport.h"

struct Preview {
    gint32 drawable;
    Viewport *viewport;
    View view;

    Job *job;
    Canvas *canvas;
    fr_preview *engine;
    fr_rect region;  /* of the request in force; empty if there is none */
    guint32 serial;  /* of the picture on the screen */
    gboolean redraw; /* even if the serial is the same */
};

static const struct {
    const char *label, *help;
} VIEWS[] = {
    [VIEW_AFTER] = {"_After", "What OK will give."},
    [VIEW_BEFORE] = {"_Before", "The layer as it is."},
    [VIEW_SPLIT] = {"_Split", "Before on the left, after on the right. Drag the picture across the line."},
    [VIEW_DETAIL] = {"Added _detail", "What the slider adds to the faithful result, amplified, on grey."},
};

static void on_view_toggled(GtkWidget *button, Preview *preview) {
    if (!is_on(button)) return;
    preview->view = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(button), "view"));
    preview->redraw = TRUE;
}

Preview *preview_new(GtkWidget *box, gint32 drawable, Listener listener) {
    Preview *preview = g_new0(Preview, 1);
    g_object_set_data_full(G_OBJECT(box), "preview", preview, g_free);
    preview->drawable = drawable;
    preview->viewport = viewport_new(box, listener);
    GtkWidget *row = pack(box, new_row()), *button = NULL;
    for (guint view = 0; view < G_N_ELEMENTS(VIEWS); view++) {
        button = pack(row, gtk_radio_button_new_with_mnemonic_from_widget(GTK_RADIO_BUTTON(button), VIEWS[view].label));
        gtk_widget_set_tooltip_text(button, VIEWS[view].help);
        g_object_set_data(G_OBJECT(button), "view", GINT_TO_POINTER(view));
        g_signal_connect(button, "toggled", G_CALLBACK(on_view_toggled), preview);
    }
    return preview;
}

static gboolean start(Preview *preview, Pulse pulse, GError **error) {
    preview->job = job_new(preview->drawable, pulse, error);
    if (preview->job) preview->canvas = canvas_new(preview->job, pulse, error);
    if (preview->canvas && library_check(fr.preview_create(NULL, &preview->engine), error)) return TRUE;
    preview_stop(preview);
    return FALSE;
}

/* Moves the viewport to a picture that is `scale` times the layer, and returns the visible part. */
static fr_rect look(Preview *preview, const double scale[2]) {
    const Target *target = &preview->job->target;
    fr_rect layer = {0, 0, target->bounds.width, target->bounds.height};
    /* A new image will hold only the selected part; otherwise its surroundings help the eye. */
    viewport_set_extent(preview->viewport, scale_enlarges(scale) ? target->selected : layer, target->selected, scale);
    return viewport_region(preview->viewport);
}

static gboolean request(Preview *preview, const Settings *settings, Pulse pulse, GError **error) {
    if (!job_configure(preview->job, settings, pulse, error)) return FALSE;
    fr_request visible = preview->job->request;
    visible.region = look(preview, preview->job->scale);
    if (!library_check(fr.preview_request(preview->engine, &visible), error)) return FALSE;
    job_trim(preview->job);
    preview->canvas->merges = !scale_enlarges(preview->job->scale);
    preview->region = visible.region;
    preview->redraw = TRUE;
    return TRUE;
}

gboolean preview_update(Preview *preview, const Settings *settings, Pulse pulse, GError **error) {
    if (!preview->engine && !start(preview, pulse, error)) return FALSE;
    if (request(preview, settings, pulse, error)) return TRUE;
    /* The last result would mislead, so show the layer as it is. */
    preview->region.width = 0;
    g_autoptr(fr_image) picture = picture_of_layer(preview->canvas, look(preview, (double[]){1, 1}));
    if (picture) viewport_show(preview->viewport, picture);
    return FALSE;
}

gboolean preview_poll(Preview *preview, fr_stage *stage, GError **error) {
    *stage = FR_STAGE_WAITING;
    if (preview->region.width == 0) return TRUE;
    fr_preview_state state = {.size = sizeof state};
    gboolean working = library_check(fr.preview_poll(preview->engine, &state), error);
    *stage = state.stage;
    if (!preview->redraw && state.serial == preview->serial) return working;

    preview->redraw = FALSE;
    preview->serial = state.serial;
    g_autoptr(fr_image) picture =
        picture_draw(preview->engine, preview->canvas, preview->region, preview->view, working ? error : NULL);
    if (picture) viewport_show(preview->viewport, picture);
    return working && picture;
}

void preview_stop(Preview *preview) {
    g_clear_pointer(&preview->engine, fr.preview_free);
    g_clear_pointer(&preview->canvas, canvas_free);
    g_clear_pointer(&preview->job, job_free);
    preview->region.width = 0;
}

fr_preview *preview_engine(const Preview *preview) { return preview->engine; }

gboolean preview_enlarges(const Preview *preview) { return preview->region.width > 0 && !preview->canvas->merges; }
