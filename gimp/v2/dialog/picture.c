#include "picture.h"

#include <string.h>

#include "filter/library.h"

enum { ALPHA = 3, PIXEL_BYTES = 4 };

/* GIMP 2.10 leaves the profile out of a drawable's format. babl cannot hold every profile, and
 * then the pixels are shown as sRGB. */
static const Babl *format_with_profile(const Target *target) {
    GimpColorProfile *profile =
        gimp_item_is_layer(target->drawable) ? gimp_image_get_color_profile(target->image) : NULL;
    const Babl *format = NULL;
    if (profile)
        format = gimp_color_profile_get_format(profile, target->format,
                                               GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, NULL);
    g_clear_object(&profile);
    return format ? format : target->format;
}

Canvas *canvas_new(const Job *job, Pulse pulse, GError **error) {
    const Target *target = &job->target;
    Canvas canvas = {.photo = job->photo, .format = format_with_profile(target)};
    canvas.alpha_locked = gimp_item_is_layer(target->drawable) && gimp_layer_get_lock_alpha(target->drawable);
    if (target->has_selection) {
        canvas.selection = pixels_read_selection(target->image, target->bounds, pulse, error);
        if (!canvas.selection) return NULL;
    }
    Canvas *copy = g_new(Canvas, 1);
    *copy = canvas;
    return copy;
}

void canvas_free(Canvas *canvas) {
    pixels_free(canvas->selection);
    g_free(canvas);
}

static fr_image *to_screen(const fr_image *image, const Babl *format, fr_rect part, GError **error) {
    fr_image *shown = pixels_new((fr_image){NULL, part.width, part.height, PIXEL_BYTES, FR_U8, 0}, error);
    if (!shown) return NULL;
    gsize bytes = babl_format_get_bytes_per_pixel(format);
    const guint8 *first = (const guint8 *)image->pixels + ((gsize)part.y * image->width + part.x) * bytes;
    babl_process_rows(babl_fish(format, babl_format("R'G'B'A u8")), first, image->width * bytes, shown->pixels,
                      part.width * PIXEL_BYTES, part.width, part.height);
    return shown;
}

fr_image *picture_of_layer(const Canvas *canvas, fr_rect region) {
    return to_screen(canvas->photo, canvas->format, region, NULL);
}

static fr_image *draw(fr_preview *preview, const Canvas *canvas, fr_rect region, fr_view view, GError **error) {
    fr_image shape = {NULL, region.width, region.height, canvas->photo->channels, canvas->photo->sample, 0};
    const Babl *format = canvas->format;
    if (view == FR_VIEW_DETAIL) { /* a chart on mid grey, not colours in the image's space */
        static const char *const PLAIN[] = {"Y' u8", "Y'A u8", "R'G'B' u8", "R'G'B'A u8"};
        shape.sample = FR_U8;
        format = babl_format(PLAIN[shape.channels - 1]);
    }
    g_autoptr(fr_image) drawn = pixels_new(shape, error);
    if (!drawn || !library_check(fr.preview_draw(preview, view, drawn), error)) return NULL;
    return to_screen(drawn, format, (fr_rect){0, 0, region.width, region.height}, error);
}

/* Keeps `share` 255ths of a pixel, and takes the rest from another. */
static void fade(guint8 *pixel, const guint8 *other, int share) {
    int own = share * pixel[ALPHA], rest = (255 - share) * other[ALPHA], total = own + rest;
    for (int c = 0; c < ALPHA && total; c++) pixel[c] = (own * pixel[c] + rest * other[c] + total / 2) / total;
    pixel[ALPHA] = (total + 127) / 255;
}

/* Takes back what GIMP will not merge. */
static void limit(fr_image *picture, const fr_image *before, const Canvas *canvas, fr_rect region, View view) {
    guint8 *pixel = picture->pixels;
    const guint8 *old = before->pixels;
    const fr_image *selection = canvas->selection;
    for (int y = region.y; y < region.y + region.height; y++)
        for (int x = region.x; x < region.x + region.width; x++, pixel += PIXEL_BYTES, old += PIXEL_BYTES) {
            int share = selection ? ((const guint8 *)selection->pixels)[(gsize)y * selection->width + x] : 255;
            const guint8 no_detail[] = {128, 128, 128, old[ALPHA]};
            if (share < 255) fade(pixel, view == VIEW_DETAIL ? no_detail : old, share);
            if (canvas->alpha_locked) pixel[ALPHA] = old[ALPHA];
        }
}

/* Puts the original on the left of a white line. */
static void split(fr_image *picture, const fr_image *before) {
    gsize row = (gsize)picture->width * PIXEL_BYTES, left = picture->width / 2 * PIXEL_BYTES;
    for (int y = 0; y < picture->height; y++) {
        guint8 *pixels = (guint8 *)picture->pixels + y * row;
        memcpy(pixels, (const guint8 *)before->pixels + y * row, left);
        memset(pixels + left, 255, PIXEL_BYTES);
    }
}

fr_image *picture_draw(fr_preview *preview, const Canvas *canvas, fr_rect region, View view, GError **error) {
    g_autoptr(fr_image) before = draw(preview, canvas, region, FR_VIEW_ORIGINAL, error);
    if (!before || view == VIEW_BEFORE) return g_steal_pointer(&before);
    fr_image *picture = draw(preview, canvas, region, view == VIEW_DETAIL ? FR_VIEW_DETAIL : FR_VIEW_RESULT, error);
    if (!picture) return NULL;
    if (canvas->merges) limit(picture, before, canvas, region, view);
    if (view == VIEW_SPLIT) split(picture, before);
    return picture;
}
