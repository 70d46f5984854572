#include "apply.h"

#include "failure.h"
#include "job.h"
#include "library.h"

/* Merging the shadow applies the selection and the alpha lock, and is one undo step. */
static gboolean merge(const Target *target, const fr_image *result, GError **error) {
    const fr_rect *area = &target->selected;
    pixels_write(gimp_drawable_get_shadow_buffer(DRAWABLE(target->drawable)), area->x, area->y, result);
    if (!gimp_drawable_merge_shadow(DRAWABLE(target->drawable), TRUE))
        return fail(error, "GIMP did not accept the result.");
    gimp_drawable_update(DRAWABLE(target->drawable), area->x, area->y, area->width, area->height);
    return TRUE;
}

static void copy_description(gint32 to, const Target *from, const double scale[2]) {
    /* A channel's enlargement is grey, whatever the image's profile is for. */
    GimpColorProfile *profile =
        gimp_item_is_layer(ITEM(from->drawable)) ? gimp_image_get_color_profile(IMAGE(from->image)) : NULL;
    if (profile) gimp_image_set_color_profile(IMAGE(to), profile);
    g_clear_object(&profile);

    GimpMetadata *metadata = gimp_image_get_metadata(IMAGE(from->image));
    if (metadata) gimp_image_set_metadata(IMAGE(to), metadata);
    g_clear_object(&metadata);

    /* The print size holds, as it does with the command. */
    double across, down;
    gimp_image_get_resolution(IMAGE(from->image), &across, &down);
    gimp_image_set_resolution(IMAGE(to), MIN(across * scale[0], GIMP_MAX_RESOLUTION),
                              MIN(down * scale[1], GIMP_MAX_RESOLUTION));
    gimp_image_set_unit(IMAGE(to), gimp_image_get_unit(IMAGE(from->image)));
}

static gint32 new_image(const Job *job, const fr_image *result, GError **error) {
    static const GimpImageType LAYER_TYPES[] = {GIMP_GRAY_IMAGE, GIMP_GRAYA_IMAGE, GIMP_RGB_IMAGE, GIMP_RGBA_IMAGE};
    const Target *target = &job->target;
    gint32 image = IMAGE_ID(gimp_image_new_with_precision(result->width, result->height,
                                                          result->channels < 3 ? GIMP_GRAY : GIMP_RGB,
                                                          gimp_image_get_precision(IMAGE(target->image))));
    if (image == -1) {
        fail(error, "GIMP cannot make an image of %d x %d pixels.", result->width, result->height);
        return -1;
    }
    gimp_image_undo_disable(IMAGE(image));
    copy_description(image, target, job->scale);
    g_autofree char *name = gimp_item_get_name(ITEM(target->drawable));
    gint32 layer = ITEM_ID(gimp_layer_new(IMAGE(image), name, result->width, result->height,
                                          LAYER_TYPES[result->channels - 1], 100, GIMP_LAYER_MODE_NORMAL));
    gimp_image_insert_layer(IMAGE(image), LAYER(layer), NO_PARENT, 0);
    pixels_write(gimp_drawable_get_buffer(DRAWABLE(layer)), 0, 0, result);
    gimp_image_undo_enable(IMAGE(image));
    return image;
}

static fr_image *compute(Job *job, fr_progress progress, void *user, GError **error) {
    fr_image shape;
    if (!library_check(fr.output_shape(&job->request, &shape), error)) return NULL;
    g_autoptr(fr_image) result = pixels_new(shape, error);
    job->request.progress = progress;
    job->request.user = user;
    if (!result || !library_check(fr.restore_into(NULL, &job->request, result), error)) return NULL;
    return g_steal_pointer(&result);
}

gint32 apply(gint32 drawable, const Settings *settings, fr_progress progress, void *user, GError **error) {
    Pulse pulse = {progress, user};
    g_autoptr(Job) job = job_new(drawable, settings->task, pulse, error);
    if (!job || !job_configure(job, settings, pulse, error)) return -1;
    g_autoptr(fr_image) result = compute(job, progress, user, error);
    if (!result) return -1;

    /* GIMP stays usable meanwhile. */
    Target now;
    if (!target_open(&now, drawable, settings->task, error)) return -1;
    if (scale_enlarges(job->scale) && now.format == job->target.format) return new_image(job, result, error);
    if (!target_equal(&now, &job->target)) {
        fail(error, "The layer or the selection changed while Flow Restore was working, so nothing was applied.");
        return -1;
    }
    return merge(&now, result, error) ? now.image : -1;
}
