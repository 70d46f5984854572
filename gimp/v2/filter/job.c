#include "job.h"

#include "failure.h"
#include "library.h"
#include "sources.h"
#include "tasks.h"

Job *job_new(gint32 drawable, Pulse pulse, GError **error) {
    g_autoptr(Job) job = g_new0(Job, 1);
    job->images = g_array_new(FALSE, FALSE, sizeof(fr_named_image));
    job->inputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)pixels_free);
    if (!target_open(&job->target, drawable, error)) return NULL;
    job->request = (fr_request){.size = sizeof job->request, .linear = pixels_are_linear(drawable)};
    fr_rect whole = {0, 0, job->target.bounds.width, job->target.bounds.height};
    job->request.image = job->photo = pixels_read(drawable, whole, pulse, error);
    return job->photo ? g_steal_pointer(&job) : NULL;
}

void job_free(Job *job) {
    pixels_free(job->photo);
    g_free(job->task_string);
    g_array_unref(job->images);
    g_hash_table_unref(job->inputs);
    g_free(job);
}

/* Marks all that the selection touches. GIMP fades the fill by the selection as it merges it. */
static fr_image *read_selection_as_mask(const Target *target, Pulse pulse, GError **error) {
    fr_image *mask = pixels_read_selection(target->image, target->bounds, pulse, error);
    if (!mask) return NULL;
    guint8 *values = mask->pixels;
    for (gsize i = 0; i < (gsize)mask->width * mask->height; i++) values[i] = values[i] ? 255 : 0;
    return mask;
}

static fr_image *read_source(const Target *target, const fr_param *param, const char *name, Pulse pulse,
                             GError **error) {
    gint32 source = gimp_item_is_valid(target->drawable) ? sources_find(target->image, name) : -1;
    if (source == -1) {
        fail(error, "%s: this image has no layer or channel named \"%s\".", param->label, name);
        return NULL;
    }
    fr_rect own = drawable_bounds(source), area = param->flags & FR_PARAM_OWN_SIZE ? own : target->bounds;
    area.x -= own.x;
    area.y -= own.y;
    return pixels_read(source, area, pulse, error);
}

/* Adds an image to the request: the named source, or for NULL the selection. */
static gboolean add_image(Job *job, const fr_param *param, const char *source, Pulse pulse, GError **error) {
    g_autofree char *key = g_strconcat(param->name, source ? "=" : NULL, source, NULL);
    fr_image *image = g_hash_table_lookup(job->inputs, key);
    if (!image) {
        image = source ? read_source(&job->target, param, source, pulse, error)
                       : read_selection_as_mask(&job->target, pulse, error);
        if (!image) return FALSE;
        g_hash_table_insert(job->inputs, g_steal_pointer(&key), image);
    }
    fr_named_image named = {param->name, image};
    g_array_append_val(job->images, named);
    return TRUE;
}

/* Says whether the steps before one have changed the size, so that the selection no longer lies over its input. */
static gboolean is_resized(const Job *job, const Settings *settings, const Settings *step) {
    g_autofree char *before = settings_task_string(settings, step);
    fr_request request = {.size = sizeof request, .image = job->photo, .task = before};
    fr_image shape;
    return step != settings && fr.output_shape(&request, &shape) == FR_OK && shape.width != job->photo->width;
}

/* The library guesses how a mask is meant, and would take a selection of nearly everything for strokes on white. */
static void say_that_white_is_meant(Settings *step) {
    const char *fills = "mask-fills", *given = settings_get(step, fills);
    if (task_param(step->task, fills) && (!given || g_str_equal(given, "auto"))) settings_set(step, fills, "white");
}

static gboolean add_images(Job *job, Settings *settings, Settings *step, Pulse pulse, GError **error) {
    for (const fr_param *const *each = step->task->params; *each; each++) {
        const fr_param *param = *each;
        if (settings_taker(settings, param->name) != step) continue;
        const char *source = settings_source(settings, param->name);
        gboolean is_holes = param->flags & FR_PARAM_HOLES, has_alpha = job->photo->channels % 2 == 0;
        gboolean selected = !source && param->flags & FR_PARAM_SELECTION && job->target.has_selection &&
                            (is_holes || !is_resized(job, settings, step));
        if (selected) say_that_white_is_meant(step);
        if (source || selected) {
            if (!add_image(job, param, source, pulse, error)) return FALSE;
        } else if (is_holes && !has_alpha) {
            return fail(error, "There is nothing to fill. Select the damage first, or pick a mask.");
        }
    }
    return TRUE;
}

fr_rect rect_scaled(fr_rect rect, const double scale[2]) {
    int left = rect.x * scale[0] + 0.5, top = rect.y * scale[1] + 0.5;
    int right = (rect.x + rect.width) * scale[0] + 0.5, bottom = (rect.y + rect.height) * scale[1] + 0.5;
    return (fr_rect){left, top, right - left, bottom - top};
}

gboolean job_configure(Job *job, const Settings *given, Pulse pulse, GError **error) {
    g_autoptr(Settings) settings = settings_copy(given); /* The dialog can change them during a pulse. */
    g_array_set_size(job->images, 0);
    for (Settings *step = settings; step; step = step->next)
        if (!add_images(job, settings, step, pulse, error)) return FALSE;
    fr_request *request = &job->request;
    g_free(job->task_string);
    request->task = job->task_string = settings_task_string(settings, NULL);
    request->t = (float)settings->t;
    request->images = (const fr_named_image *)(void *)job->images->data;
    request->image_count = job->images->len;

    fr_image whole;
    request->region = (fr_rect){0, 0, 0, 0};
    if (!library_check(fr.output_shape(request, &whole), error)) return FALSE;
    job->scale[0] = (double)whole.width / job->photo->width;
    job->scale[1] = (double)whole.height / job->photo->height;
    request->region = rect_scaled(job->target.selected, job->scale);
    if (!gimp_item_is_valid(job->target.drawable)) return fail(error, "The layer no longer exists.");
    if (whole.channels > job->photo->channels && !target_takes_colour(&job->target, error)) return FALSE;
    return scale_enlarges(job->scale) || target_takes_pixels(&job->target, error);
}

fr_image *job_compute(Job *job, fr_progress progress, void *user, GError **error) {
    fr_image shape;
    if (!library_check(fr.output_shape(&job->request, &shape), error)) return NULL;
    g_autoptr(fr_image) result = pixels_new(shape, error);
    job->request.progress = progress;
    job->request.user = user;
    if (!result || !library_check(fr.restore_into(NULL, &job->request, result), error)) return NULL;
    return g_steal_pointer(&result);
}

static gboolean is_unused(gpointer key G_GNUC_UNUSED, gpointer image, gpointer job) {
    const GArray *used = ((Job *)job)->images;
    for (guint i = 0; i < used->len; i++)
        if (g_array_index(used, fr_named_image, i).image == image) return FALSE;
    return TRUE;
}

void job_trim(Job *job) { g_hash_table_foreach_remove(job->inputs, is_unused, job); }
