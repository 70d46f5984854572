#include "enlarge.h"

#include "failure.h"
#include "sources.h"

/* The print size holds, as it does with the command. */
static void keep_print_size(gint32 image, const Job *job) {
    double across, down;
    gimp_image_get_resolution(job->target.image, &across, &down);
    gimp_image_set_resolution(image, MIN(across * job->scale[0], GIMP_MAX_RESOLUTION),
                              MIN(down * job->scale[1], GIMP_MAX_RESOLUTION));
    gimp_image_set_unit(image, gimp_image_get_unit(job->target.image));
}

static void copy_description(gint32 to, const Target *from) {
    /* A channel's enlargement is grey, whatever the image's profile is for. */
    GimpColorProfile *profile = gimp_item_is_layer(from->drawable) ? gimp_image_get_color_profile(from->image) : NULL;
    if (profile) gimp_image_set_color_profile(to, profile);
    g_clear_object(&profile);

    GimpMetadata *metadata = gimp_image_get_metadata(from->image);
    if (metadata) gimp_image_set_metadata(to, metadata);
    g_clear_object(&metadata);
}

/* Gives a layer that is as large as the selected part that part of the target's mask, if it has one. */
static gboolean copy_mask(gint32 layer, const Target *from, GError **error) {
    gint32 old = gimp_item_is_layer(from->drawable) ? gimp_layer_get_mask(from->drawable) : -1;
    if (old == -1) return TRUE;
    g_autoptr(fr_image) part = pixels_read(old, from->selected, (Pulse){NULL, NULL}, error);
    if (!part) return FALSE;
    gint32 mask = gimp_layer_create_mask(layer, GIMP_ADD_MASK_WHITE);
    gimp_layer_add_mask(layer, mask);
    pixels_write(gimp_drawable_get_buffer(mask), 0, 0, part);
    gimp_layer_set_apply_mask(layer, gimp_layer_get_apply_mask(from->drawable));
    gimp_layer_set_edit_mask(layer, FALSE);
    return TRUE;
}

/* GIMP scales the layer's mask, and the result takes the place of its pixels. */
static void replace_pixels(gint32 layer, const fr_image *result) {
    int x, y;
    gimp_drawable_offsets(layer, &x, &y);
    gimp_layer_scale(layer, result->width, result->height, TRUE);
    gimp_layer_set_offsets(layer, x, y);
    pixels_write(gimp_drawable_get_buffer(layer), 0, 0, result);
    gimp_drawable_update(layer, 0, 0, result->width, result->height);
}

static gint32 finish(gint32 image, const Job *job, gboolean succeeded) {
    if (!succeeded) {
        gimp_image_delete(image);
        return -1;
    }
    keep_print_size(image, job);
    gimp_image_undo_enable(image);
    return image;
}

gint32 enlarge_one(const Job *job, const fr_image *result, GError **error) {
    static const GimpImageType LAYER_TYPES[] = {GIMP_GRAY_IMAGE, GIMP_GRAYA_IMAGE, GIMP_RGB_IMAGE, GIMP_RGBA_IMAGE};
    const Target *target = &job->target;
    gint32 image = gimp_image_new_with_precision(result->width, result->height,
                                                 result->channels < 3 ? GIMP_GRAY : GIMP_RGB,
                                                 gimp_image_get_precision(target->image));
    if (image == -1) {
        fail(error, "GIMP cannot make an image of %d x %d pixels.", result->width, result->height);
        return -1;
    }
    gimp_image_undo_disable(image);
    copy_description(image, target);
    g_autofree char *name = gimp_item_get_name(target->drawable);
    gint32 layer = gimp_layer_new(image, name, target->selected.width, target->selected.height,
                                  LAYER_TYPES[result->channels - 1], 100, GIMP_LAYER_MODE_NORMAL);
    gimp_image_insert_layer(image, layer, -1, 0);
    gboolean masked = copy_mask(layer, target, error);
    if (masked) replace_pixels(layer, result);
    return finish(image, job, masked);
}

/* One of several runs that share a progress bar. */
typedef struct {
    fr_progress progress;
    void *user;
    guint index, count;
} Share;

static int report_share(double done, void *user) {
    const Share *share = user;
    return share->progress((share->index + done) / share->count, share->user);
}

/* Returns how many times larger a width or height makes the photo, or 0 if the step gives neither. */
static double factor_of(const Settings *step, const fr_image *photo) {
    const char *width = settings_get(step, "width"), *height = settings_get(step, "height");
    double across = width ? g_ascii_strtod(width, NULL) / photo->width : 0;
    return across > 0 ? across : height ? g_ascii_strtod(height, NULL) / photo->height : 0;
}

static gboolean enlarge_layer(gint32 from, gint32 to, const fr_image *photo, const Settings *settings, Share *share,
                              GError **error) {
    g_autoptr(Settings) own = settings_copy(settings);
    for (Settings *step = own; step; step = step->next) {
        int width = gimp_drawable_width(from) * factor_of(step, photo) + 0.5;
        if (width == 0) continue;
        if (width <= gimp_drawable_width(from)) return TRUE;
        g_autofree char *text = number_text(width);
        settings_set(step, "width", text);
        settings_set(step, "height", NULL);
    }
    Pulse pulse = {report_share, share};
    g_autoptr(Job) job = job_new(from, pulse, error);
    if (!job || !job_configure(job, own, pulse, error)) return FALSE;
    g_autoptr(fr_image) result = job_compute(job, report_share, share, error);
    if (result) replace_pixels(to, result);
    return result != NULL;
}

static gint32 item_at(const GArray *sources, guint index) { return g_array_index(sources, Source, index).drawable; }

static void set_locks(gint32 item, gboolean content, gboolean position) {
    gimp_item_set_lock_content(item, content);
    gimp_item_set_lock_position(item, position);
}

gint32 enlarge_all(const Job *job, const Settings *settings, fr_progress progress, void *user, GError **error) {
    int width = gimp_image_width(job->target.image) * job->scale[0] + 0.5;
    int height = gimp_image_height(job->target.image) * job->scale[1] + 0.5;
    if (MAX(width, height) > GIMP_MAX_IMAGE_SIZE) {
        fail(error, "GIMP cannot make an image of %d x %d pixels.", width, height);
        return -1;
    }
    gint32 source = gimp_image_duplicate(job->target.image), image = gimp_image_duplicate(source);
    gimp_selection_none(source);
    gimp_image_undo_disable(image);
    g_autoptr(GArray) from = sources_list(source), to = sources_list(image);
    for (guint i = 0; i < to->len; i++) set_locks(item_at(to, i), FALSE, FALSE);
    gimp_image_scale(image, width, height);

    gboolean succeeded = TRUE;
    for (Share share = {progress, user, 0, to->len}; succeeded && share.index < share.count; share.index++) {
        gint32 layer = item_at(from, share.index);
        if (gimp_item_is_layer(layer) && !gimp_item_is_group(layer))
            succeeded = enlarge_layer(layer, item_at(to, share.index), job->photo, settings, &share, error);
    }
    for (guint i = 0; i < to->len; i++)
        set_locks(item_at(to, i), gimp_item_get_lock_content(item_at(from, i)),
                  gimp_item_get_lock_position(item_at(from, i)));
    gimp_image_delete(source);
    return finish(image, job, succeeded);
}
