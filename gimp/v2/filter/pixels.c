#include "pixels.h"

#include <string.h>

#include "failure.h"

/* A multiple of GIMP's tile height that takes tens of milliseconds on a large photo. */
enum { STRIP_ROWS = 256 };

static const struct {
    const char *type;
    gsize bytes;
} SAMPLES[] = {[FR_U8] = {"u8", 1}, [FR_U16] = {"u16", 2}, [FR_F32] = {"float", 4}};

static gsize row_bytes(const fr_image *image) {
    return (gsize)image->width * image->channels * SAMPLES[image->sample].bytes;
}

fr_image *pixels_new(fr_image shape, GError **error) {
    shape.row_stride = 0;
    shape.pixels = g_try_malloc_n(shape.height, row_bytes(&shape));
    if (!shape.pixels) {
        fail(error, "There is not enough memory for %d x %d pixels.", shape.width, shape.height);
        return NULL;
    }
    fr_image *image = g_new(fr_image, 1);
    *image = shape;
    return image;
}

void pixels_free(fr_image *image) {
    if (image) g_free(image->pixels);
    g_free(image);
}

static fr_sample sample_of(const Babl *format) {
    const Babl *type = babl_format_get_type(format, 0);
    return type == babl_type("u8") ? FR_U8 : type == babl_type("u16") ? FR_U16 : FR_F32;
}

/* An encoding is a model and a type: "R'G'B'A half". Only the type changes. */
static const Babl *with_sample(const Babl *format, fr_sample sample) {
    const char *encoding = babl_format_get_encoding(format);
    g_autofree char *name = g_strdup_printf("%.*s %s", (int)strcspn(encoding, " "), encoding, SAMPLES[sample].type);
    return babl_format_with_space(name, babl_format_get_space(format));
}

const Babl *pixels_format(gint32 drawable) {
    const Babl *native = gimp_drawable_get_format(drawable);
    return with_sample(native, sample_of(native));
}

gboolean pixels_are_linear(gint32 drawable) {
    /* Channels and masks hold coverage, which has no tone curve to undo. */
    if (!gimp_item_is_layer(drawable)) return FALSE;
    /* ~ marks sRGB's curve, ' the profile's, and no mark none. */
    const char *encoding = babl_format_get_encoding(pixels_format(drawable));
    if (!strchr(encoding, '\'')) return !strchr(encoding, '~');
    GimpColorProfile *profile = gimp_image_get_color_profile(gimp_item_get_image(drawable));
    gboolean linear = profile && gimp_color_profile_is_linear(profile);
    g_clear_object(&profile);
    return linear;
}

static fr_image *read_as(gint32 drawable, const Babl *format, fr_rect area, Pulse pulse, GError **error) {
    int channels = babl_format_get_n_components(format);
    fr_image *image = pixels_new((fr_image){NULL, area.width, area.height, channels, sample_of(format), 0}, error);
    if (!image) return NULL;
    GeglBuffer *buffer = gimp_drawable_get_buffer(drawable);
    for (int y = 0; y < area.height; y += STRIP_ROWS) {
        GeglRectangle strip = {area.x, area.y + y, area.width, MIN(STRIP_ROWS, area.height - y)};
        guint8 *rows = (guint8 *)image->pixels + y * row_bytes(image);
        gegl_buffer_get(buffer, &strip, 1, format, rows, GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
        if (pulse.call) pulse.call(0, pulse.user);
    }
    g_object_unref(buffer);
    return image;
}

fr_image *pixels_read(gint32 drawable, fr_rect area, Pulse pulse, GError **error) {
    return read_as(drawable, pixels_format(drawable), area, pulse, error);
}

fr_image *pixels_read_selection(gint32 image, fr_rect area, Pulse pulse, GError **error) {
    gint32 selection = gimp_image_get_selection(image);
    return read_as(selection, with_sample(pixels_format(selection), FR_U8), area, pulse, error);
}

void pixels_write(GeglBuffer *buffer, int x, int y, const fr_image *image) {
    const Babl *format = with_sample(gegl_buffer_get_format(buffer), image->sample);
    gegl_buffer_set(buffer, GEGL_RECTANGLE(x, y, image->width, image->height), 0, format, image->pixels,
                    GEGL_AUTO_ROWSTRIDE);
    gegl_buffer_flush(buffer);
    g_object_unref(buffer);
}
