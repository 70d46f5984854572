/* GIMP 2.10's side of what the two versions spell differently; v3/host.h is the other.
 * Shared code holds images and items by id, and wraps each id as it passes it to libgimp. */
#pragma once

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>

#define IMAGE(id) (id)
#define ITEM(id) (id)
#define DRAWABLE(id) (id)
#define LAYER(id) (id)
#define IMAGE_ID(image) (image)
#define ITEM_ID(item) (item)

#define host_item_exists gimp_item_is_valid
#define host_drawable_width gimp_drawable_width
#define host_drawable_height gimp_drawable_height
#define host_drawable_offsets gimp_drawable_offsets
#define host_ui_init(name) gimp_ui_init(name, FALSE)
#define NO_PARENT (-1)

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
