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
        g_autofree char *name = gimp_item_get_name(ITEM(item));
        Source source = {item, g_strconcat(find(sources, name) == -1 ? "" : "channel:", name, NULL)};
        g_array_append_val(sources, source);
        if (gimp_item_is_group(ITEM(item))) add(sources, host_children(item));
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
