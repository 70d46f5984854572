/* libgimp, and its lists of items as arrays. */
#pragma once

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>

/* These return a new array of item ids. */
static inline GArray *host_ids(gint *ids, const gint *count) {
    GArray *array = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(gint32)), ids, *count);
    g_free(ids);
    return array;
}

static inline GArray *host_layers(gint32 image) {
    gint count = 0;
    return host_ids(gimp_image_get_layers(image, &count), &count);
}

static inline GArray *host_channels(gint32 image) {
    gint count = 0;
    return host_ids(gimp_image_get_channels(image, &count), &count);
}

static inline GArray *host_children(gint32 group) {
    gint count = 0;
    return host_ids(gimp_item_get_children(group, &count), &count);
}
