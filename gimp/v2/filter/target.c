#include "target.h"

#include <string.h>

#include "failure.h"
#include "pixels.h"

fr_rect drawable_bounds(gint32 drawable) {
    fr_rect bounds = {0, 0, gimp_drawable_width(drawable), gimp_drawable_height(drawable)};
    gimp_drawable_offsets(drawable, &bounds.x, &bounds.y);
    return bounds;
}

/* A group's lock holds for all that is in it. */
static gboolean is_locked(gint32 item) {
    for (; item != -1; item = gimp_item_get_parent(item))
        if (gimp_item_get_lock_content(item)) return TRUE;
    return FALSE;
}

gboolean target_takes_colour(const Target *target, GError **error) {
    if (!gimp_item_is_layer(target->drawable))
        return fail(error, "Channels and layer masks cannot hold colours. Select a layer.");
    if (!gimp_drawable_is_rgb(target->drawable))
        return fail(error, "A grey image cannot hold colours. Choose Image > Mode > RGB first.");
    return TRUE;
}

gboolean target_takes_pixels(const Target *target, GError **error) {
    if (gimp_item_is_group(target->drawable))
        return fail(error, "Cannot modify the pixels of layer groups. Select a layer in the group.");
    if (is_locked(target->drawable)) return fail(error, "The layer's pixels are locked.");
    return TRUE;
}

gboolean target_open(Target *target, gint32 drawable, GError **error) {
    if (!gimp_item_is_valid(drawable)) return fail(error, "The layer no longer exists.");
    if (gimp_drawable_is_indexed(drawable))
        return fail(error, "Flow Restore does not work on indexed images. Choose Image > Mode > RGB first.");
    target->drawable = drawable;
    target->image = gimp_item_get_image(drawable);
    target->bounds = drawable_bounds(drawable);
    target->format = pixels_format(drawable);
    target->has_selection = !gimp_selection_is_empty(target->image);
    fr_rect *part = &target->selected;
    if (gimp_drawable_mask_intersect(drawable, &part->x, &part->y, &part->width, &part->height)) return TRUE;
    return fail(error, "The selection does not touch the layer.");
}

gboolean target_equal(const Target *a, const Target *b) {
    return a->format == b->format && memcmp(&a->bounds, &b->bounds, sizeof a->bounds) == 0 &&
           memcmp(&a->selected, &b->selected, sizeof a->selected) == 0;
}

guint selection_stamp(gint32 drawable) {
    if (!gimp_item_is_valid(drawable)) return 0;
    int width = 256, height = 256, depth;
    gint32 selection = gimp_image_get_selection(gimp_item_get_image(drawable));
    guchar *thumbnail = gimp_drawable_get_thumbnail_data(selection, &width, &height, &depth);
    g_autoptr(GBytes) bytes = g_bytes_new_take(thumbnail, thumbnail ? (gsize)width * height * depth : 0);
    return g_bytes_hash(bytes);
}
