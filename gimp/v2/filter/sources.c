#include "sources.h"

static void clear_source(gpointer source) { g_free(((Source *)source)->name); }

static gint32 find(const GArray *sources, const char *name) {
    for (guint i = 0; i < sources->len; i++) {
        const Source *source = &g_array_index(sources, Source, i);
        if (g_str_equal(source->name, name)) return source->drawable;
    }
    return -1;
}

/* Adds items and all that is in them. It takes over the array. */
static void add(GArray *sources, GArray *items) {
    for (guint i = 0; i < items->len; i++) {
        gint32 item = g_array_index(items, gint32, i);
        g_autofree char *name = gimp_item_get_name(item);
        Source source = {item, g_strconcat(find(sources, name) == -1 ? "" : "channel:", name, NULL)};
        g_array_append_val(sources, source);
        if (gimp_item_is_group(item)) add(sources, host_children(item));
    }
    g_array_unref(items);
}

GArray *sources_list(gint32 image) {
    GArray *sources = g_array_new(FALSE, FALSE, sizeof(Source));
    g_array_set_clear_func(sources, clear_source);
    add(sources, host_layers(image));
    add(sources, host_channels(image));
    return sources;
}

gint32 sources_find(gint32 image, const char *name) {
    g_autoptr(GArray) sources = sources_list(image);
    return find(sources, name);
}

static gboolean is_strokes(gint32 item, gint32 photo) {
    if (item == photo || !gimp_item_is_layer(item) || gimp_item_is_group(item) || gimp_item_is_text_layer(item) ||
        !gimp_drawable_has_alpha(item))
        return FALSE;
    double mean, deviation, median, pixels, painted, share;
    gimp_drawable_histogram(item, GIMP_HISTOGRAM_ALPHA, 1.0 / 255, 1, &mean, &deviation, &median, &pixels, &painted,
                            &share);
    return painted > 0 && painted < 0.5 * gimp_drawable_width(photo) * gimp_drawable_height(photo);
}

char *sources_obvious_strokes(gint32 photo) {
    g_autoptr(GArray) sources = sources_list(gimp_item_get_image(photo));
    const char *name = NULL;
    for (guint i = 0; i < sources->len; i++) {
        const Source *source = &g_array_index(sources, Source, i);
        if (!is_strokes(source->drawable, photo)) continue;
        if (name) return NULL;
        name = source->name;
    }
    return g_strdup(name);
}
