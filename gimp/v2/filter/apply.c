#include "apply.h"

#include "enlarge.h"
#include "failure.h"
#include "tasks.h"

/* A text layer would stop being one. */
static gboolean goes_on_a_copy(gint32 drawable, const Settings *settings) {
    return gimp_item_is_layer(drawable) &&
           (settings_switched_on(settings, NEW_LAYER_SWITCH) || gimp_item_is_text_layer(drawable));
}

/* An alpha channel that is wholly opaque hides all that is under it. */
static gboolean is_see_through(gint32 layer) {
    if (!gimp_drawable_has_alpha(layer)) return FALSE;
    GeglBuffer *buffer = gimp_drawable_get_buffer(layer);
    int width = gegl_buffer_get_width(buffer), height = gegl_buffer_get_height(buffer);
    g_autofree float *row = g_new(float, 2 * width);
    gboolean found = FALSE;
    for (int y = 0; y < height && !found; y++) {
        gegl_buffer_get(buffer, GEGL_RECTANGLE(0, y, width, 1), 1, babl_format("YA float"), row, GEGL_AUTO_ROWSTRIDE,
                        GEGL_ABYSS_NONE);
        for (int x = 0; x < width; x++) found |= row[2 * x + 1] < 1;
    }
    g_object_unref(buffer);
    return found;
}

/* Returns a copy above a layer. The layer is hidden if the two together would look denser than either. */
static gint32 add_copy(const Target *target, const Settings *settings) {
    gint32 layer = target->drawable, copy = gimp_layer_copy(layer);
    gimp_image_insert_layer(target->image, copy, gimp_item_get_parent(layer),
                            gimp_image_get_item_position(target->image, layer));
    g_autofree char *name = gimp_item_get_name(layer), *label = settings_label(settings);
    g_autofree char *titled = g_strdup_printf("%s (%s)", name, label);
    gimp_item_set_name(copy, titled);
    GimpLayerMode mode = gimp_layer_get_mode(layer);
    if (is_see_through(layer) || gimp_layer_get_mask(layer) != -1 || gimp_layer_get_opacity(layer) < 100 ||
        (mode != GIMP_LAYER_MODE_NORMAL && mode != GIMP_LAYER_MODE_NORMAL_LEGACY))
        gimp_item_set_visible(layer, FALSE);
    return copy;
}

/* Merging the shadow applies the selection and the alpha lock. It is all one undo step. */
static gboolean merge(const Target *target, const Settings *settings, const fr_image *result, GError **error) {
    const fr_rect *area = &target->selected;
    gimp_image_undo_group_start(target->image);
    gint32 drawable = goes_on_a_copy(target->drawable, settings) ? add_copy(target, settings) : target->drawable;
    pixels_write(gimp_drawable_get_shadow_buffer(drawable), area->x, area->y, result);
    gboolean merged = gimp_drawable_merge_shadow(drawable, TRUE);
    gimp_drawable_update(drawable, area->x, area->y, area->width, area->height);
    gimp_image_undo_group_end(target->image);
    return merged || fail(error, "GIMP did not accept the result.");
}

gint32 apply(gint32 drawable, const Settings *settings, fr_progress progress, void *user, GError **error) {
    Pulse pulse = {progress, user};
    g_autoptr(Job) job = job_new(drawable, pulse, error);
    if (!job || !job_configure(job, settings, pulse, error)) return -1;
    if (scale_enlarges(job->scale) && settings_switched_on(settings, ALL_LAYERS_SWITCH))
        return enlarge_all(job, settings, progress, user, error);
    g_autoptr(fr_image) result = job_compute(job, progress, user, error);
    if (!result) return -1;

    /* GIMP stays usable meanwhile. */
    Target now;
    if (!target_open(&now, drawable, error)) return -1;
    if (scale_enlarges(job->scale) && now.format == job->target.format) return enlarge_one(job, result, error);
    if (!target_equal(&now, &job->target)) {
        fail(error, "The layer or the selection changed while Flow Restore was working, so nothing was applied.");
        return -1;
    }
    return target_takes_pixels(&now, error) && merge(&now, settings, result, error) ? now.image : -1;
}
