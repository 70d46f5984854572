#include "../native/bind.h"
#include "_cgo_export.h"

// As libvips 8 and GLib declare them, with void * for the objects that are only passed along.
#define FUNCTIONS(F)                                                                             \
    F(void, g_free, void *)                                                                      \
    F(void, g_object_unref, void *)                                                              \
    F(void *, g_log_set_default_handler, void (*)(const char *, int, const char *, void *), void *) \
    F(unsigned long, g_signal_connect_data, void *, const char *, void (*)(void), void *, void *, int) \
    F(int, vips_init, const char *)                                                              \
    F(void, vips_cache_set_max, int)                                                             \
    F(void, vips_operation_block_set, const char *, int)                                         \
    F(char *, vips_error_buffer_copy, void)                                                      \
    F(void *, vips_source_custom_new, void)                                                      \
    F(Image *, vips_image_new_from_source, void *, const char *, ...)                            \
    F(Image *, vips_image_new_from_memory, const void *, size_t, int, int, int, int)             \
    F(int, vips_image_get_width, const Image *)                                                  \
    F(int, vips_image_get_height, const Image *)                                                 \
    F(int, vips_image_get_bands, const Image *)                                                  \
    F(int, vips_image_get_format, const Image *)                                                 \
    F(int, vips_image_get_n_pages, Image *)                                                      \
    F(void, vips_image_set_blob_copy, Image *, const char *, const void *, size_t)               \
    F(int, vips_copy, Image *, Image **, ...)                                                    \
    F(int, vips_linear1, Image *, Image **, double, double, ...)                                 \
    F(int, vips_icc_transform, Image *, Image **, const char *, ...)                             \
    F(void *, vips_region_new, Image *)                                                          \
    F(void *, vips_region_fetch, void *, int, int, int, int, size_t *)                           \
    F(int, vips_image_write_to_buffer, Image *, const char *, void **, size_t *, ...)

FUNCTIONS(POINTER)
const char *const bridge_functions = FUNCTIONS(NAME);

// A fault that matters is an error, through the loaders' fail_on. The rest is not for users.
static void ignore_message(const char *domain, int level, const char *message, void *data) {}

int bridge_start(const uintptr_t *addresses) {
    FUNCTIONS(BIND)
    g_log_set_default_handler(ignore_message, NULL);
    if (vips_init("flowrestore")) return -1;
    // A cached operation would outlive the Go memory that it reads.
    vips_cache_set_max(0);
    // Only these loaders ever see a file.
    vips_operation_block_set("VipsForeignLoad", 1);
    const char *loaders[] = {"VipsForeignLoadJpeg", "VipsForeignLoadPng",   "VipsForeignLoadTiff",
                             "VipsForeignLoadWebp", "VipsForeignLoadNsgif", "VipsForeignLoadHeif"};
    for (size_t i = 0; i < sizeof loaders / sizeof *loaders; i++) vips_operation_block_set(loaders[i], 0);
    return 0;
}

char *bridge_error(void) { return vips_error_buffer_copy(); }
void bridge_free(void *memory) { g_free(memory); }
void bridge_close(Image *image) { g_object_unref(image); }

static int64_t on_read(void *source, void *buffer, int64_t size, void *reader) {
    return readSource((uintptr_t)reader, buffer, size);
}

static int64_t on_seek(void *source, int64_t offset, int whence, void *reader) {
    return seekSource((uintptr_t)reader, offset, whence);
}

Image *bridge_open(uintptr_t reader, const char *options) {
    void *source = vips_source_custom_new();
    g_signal_connect_data(source, "read", (void (*)(void))on_read, (void *)reader, NULL, 0);
    g_signal_connect_data(source, "seek", (void (*)(void))on_seek, (void *)reader, NULL, 0);
    Image *image = vips_image_new_from_source(source, options, NULL);
    g_object_unref(source);
    return image;
}

Image *bridge_wrap(const void *pixels, size_t size, Shape shape, int space) {
    Image *bare = vips_image_new_from_memory(pixels, size, shape.width, shape.height, shape.bands, shape.format), *out;
    if (!bare) return NULL;
    int failed = vips_copy(bare, &out, "interpretation", space, NULL);
    g_object_unref(bare);
    return failed ? NULL : out;
}

Image *bridge_scale(Image *image, double factor) {
    Image *out;
    return vips_linear1(image, &out, factor, 0, NULL) ? NULL : out;
}

Image *bridge_apply_profile(Image *image, int depth) {
    const int perceptual = 0;
    Image *out;
    return vips_icc_transform(image, &out, "srgb", "embedded", 1, "intent", perceptual, "depth", depth, NULL) ? NULL : out;
}

Shape bridge_shape(Image *image) {
    return (Shape){vips_image_get_width(image), vips_image_get_height(image), vips_image_get_bands(image),
                   vips_image_get_format(image), vips_image_get_n_pages(image)};
}

void bridge_set_blob(Image *image, const char *name, const void *data, size_t size) {
    vips_image_set_blob_copy(image, name, data, size);
}

// A region belongs to the thread that made it, and a goroutine changes threads: so, one for each call.
void *bridge_rows(Image *image, int top, int count, size_t *size) {
    void *region = vips_region_new(image);
    if (!region) return NULL;
    void *rows = vips_region_fetch(region, 0, top, vips_image_get_width(image), count, size);
    g_object_unref(region);
    return rows;
}

void *bridge_encode(Image *image, const char *saver, size_t *size) {
    void *data;
    return vips_image_write_to_buffer(image, saver, &data, size, NULL) ? NULL : data;
}
