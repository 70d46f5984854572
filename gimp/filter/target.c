#include "target.h"

#include <string.h>

#include "failure.h"
#include "pixels.h"
#include "tasks.h"

fr_rect drawable_bounds(gint32 drawable) {
    fr_rect bounds = {0, 0, host_drawable_width(DRAWABLE(drawable)), host_drawable_height(DRAWABLE(drawable))};
    host_drawable_offsets(DRAWABLE(drawable), &bounds.x, &bounds.y);
    return bounds;
}

/* A group's lock holds for all that is in it. */
static gboolean is_locked(gint32 item) {
    for (; item != -1; item = ITEM_ID(gimp_item_get_parent(ITEM(item))))
        if (gimp_item_get_lock_content(ITEM(item))) return TRUE;
    return FALSE;
}

static gboolean check_kind(gint32 drawable, const fr_task *task, GError **error) {
    if (!host_item_exists(drawable)) return fail(error, "The layer no longer exists.");
    if (gimp_drawable_is_indexed(DRAWABLE(drawable)))
        return fail(error, "%s does not work on indexed images. Choose Image > Mode > RGB first.", task->label);
    if (task_adds_colour(task) && !gimp_item_is_layer(ITEM(drawable)))
        return fail(error, "%s does not work on channels or layer masks. Select a layer.", task->label);
    if (task_adds_colour(task) && !gimp_drawable_is_rgb(DRAWABLE(drawable)))
        return fail(error, "%s does not work on grayscale images. Choose Image > Mode > RGB first.", task->label);
    if (task_enlarges(task)) return TRUE; /* which only reads the drawable */
    if (gimp_item_is_group(ITEM(drawable)))
        return fail(error, "Cannot modify the pixels of layer groups. Select a layer in the group.");
    if (is_locked(drawable)) return fail(error, "The layer's pixels are locked.");
    return TRUE;
}

gboolean target_open(Target *target, gint32 drawable, const fr_task *task, GError **error) {
    if (!check_kind(drawable, task, error)) return FALSE;
    target->drawable = drawable;
    target->image = IMAGE_ID(gimp_item_get_image(ITEM(drawable)));
    target->bounds = drawable_bounds(drawable);
    target->format = pixels_format(drawable);
    target->has_selection = !gimp_selection_is_empty(IMAGE(target->image));
    fr_rect *part = &target->selected;
    if (gimp_drawable_mask_intersect(DRAWABLE(drawable), &part->x, &part->y, &part->width, &part->height)) return TRUE;
    return fail(error, "The selection does not touch the layer.");
}

gboolean target_equal(const Target *a, const Target *b) {
    return a->format == b->format && memcmp(&a->bounds, &b->bounds, sizeof a->bounds) == 0 &&
           memcmp(&a->selected, &b->selected, sizeof a->selected) == 0;
}
