#include "target.h"

#include <string.h>

#include "failure.h"
#include "pixels.h"
#include "tasks.h"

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

static gboolean check_kind(gint32 drawable, const fr_task *task, GError **error) {
    if (!gimp_item_is_valid(drawable)) return fail(error, "The layer no longer exists.");
    if (gimp_drawable_is_indexed(drawable))
        return fail(error, "%s does not work on indexed images. Choose Image > Mode > RGB first.", task->label);
    if (task_adds_colour(task) && !gimp_item_is_layer(drawable))
        return fail(error, "%s does not work on channels or layer masks. Select a layer.", task->label);
    if (task_adds_colour(task) && !gimp_drawable_is_rgb(drawable))
        return fail(error, "%s does not work on grayscale images. Choose Image > Mode > RGB first.", task->label);
    if (task_enlarges(task)) return TRUE; /* which only reads the drawable */
    if (gimp_item_is_group(drawable))
        return fail(error, "Cannot modify the pixels of layer groups. Select a layer in the group.");
    if (is_locked(drawable)) return fail(error, "The layer's pixels are locked.");
    return TRUE;
}

gboolean target_open(Target *target, gint32 drawable, const fr_task *task, GError **error) {
    if (!check_kind(drawable, task, error)) return FALSE;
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
