/* GIMP 3's side of what the two versions spell differently; v2/host.h is the other.
 * Shared code holds images and items by id, and wraps each id as it passes it to libgimp. */
#pragma once

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>

#define IMAGE(id) gimp_image_get_by_id(id)
#define ITEM(id) gimp_item_get_by_id(id)
#define DRAWABLE(id) gimp_drawable_get_by_id(id)
#define LAYER(id) gimp_layer_get_by_id(id)
#define IMAGE_ID(image) gimp_image_get_id(image)
#define ITEM_ID(item) gimp_item_get_id(GIMP_ITEM(item))

#define host_item_exists gimp_item_id_is_valid
#define host_drawable_width gimp_drawable_get_width
#define host_drawable_height gimp_drawable_get_height
#define host_drawable_offsets gimp_drawable_get_offsets
#define host_ui_init gimp_ui_init
#define NO_PARENT NULL

/* These return a new array of item ids. */
static inline GArray *host_ids(GList *items) {
    GArray *array = g_array_new(FALSE, FALSE, sizeof(gint32));
    for (GList *item = items; item; item = item->next) {
        gint32 id = ITEM_ID(item->data);
        g_array_append_val(array, id);
    }
    g_list_free(items);
    return array;
}

static inline GArray *host_layers(gint32 image) { return host_ids(gimp_image_list_layers(IMAGE(image))); }
static inline GArray *host_channels(gint32 image) { return host_ids(gimp_image_list_channels(IMAGE(image))); }
static inline GArray *host_children(gint32 group) { return host_ids(gimp_item_list_children(ITEM(group))); }
