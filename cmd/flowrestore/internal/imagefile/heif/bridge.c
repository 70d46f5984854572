#include "bridge.h"

#include <stdlib.h>
#include <string.h>

#include "../native/bind.h"

// From libheif's headers: an error, the start of a colour description, and values of its enums.
typedef struct {
    int code, subcode;
    const char *message;
} Error;
typedef struct {
    uint8_t version;
    int primaries, transfer, matrix;
} Nclx;
enum { SPACE_RGB = 1, SPACE_GREY = 2, CHANNEL_INTERLEAVED = 10, OMIT_ALPHA = 2 };
enum { CHROMA_RGB = 10, CHROMA_RGBA = 11, CHROMA_RGB16 = 14, CHROMA_RGBA16 = 15 };

#define FUNCTIONS(F)                                                                               \
    F(void *, heif_context_alloc, void)                                                            \
    F(void, heif_context_free, void *)                                                             \
    F(Error, heif_context_read_from_memory, void *, const void *, size_t, const void *)            \
    F(int, heif_context_get_number_of_top_level_images, void *)                                    \
    F(Error, heif_context_get_primary_image_handle, void *, void **)                               \
    F(void, heif_image_handle_release, const void *)                                               \
    F(int, heif_image_handle_get_width, const void *)                                              \
    F(int, heif_image_handle_get_height, const void *)                                             \
    F(int, heif_image_handle_get_luma_bits_per_pixel, const void *)                                \
    F(int, heif_image_handle_has_alpha_channel, const void *)                                      \
    F(int, heif_image_handle_is_premultiplied_alpha, const void *)                                 \
    F(Error, heif_image_handle_get_preferred_decoding_colorspace, const void *, int *, int *)      \
    F(int, heif_image_handle_get_number_of_auxiliary_images, const void *, int)                    \
    F(size_t, heif_image_handle_get_raw_color_profile_size, const void *)                          \
    F(Error, heif_image_handle_get_raw_color_profile, const void *, void *)                        \
    F(Error, heif_image_handle_get_nclx_color_profile, const void *, Nclx **)                      \
    F(void, heif_nclx_color_profile_free, Nclx *)                                                  \
    F(int, heif_image_handle_get_list_of_metadata_block_IDs, const void *, const char *, uint32_t *, int) \
    F(const char *, heif_image_handle_get_metadata_type, const void *, uint32_t)                   \
    F(const char *, heif_image_handle_get_metadata_content_type, const void *, uint32_t)           \
    F(size_t, heif_image_handle_get_metadata_size, const void *, uint32_t)                         \
    F(Error, heif_image_handle_get_metadata, const void *, uint32_t, void *)                       \
    F(Error, heif_decode_image, const void *, void **, int, int, const void *)                     \
    F(int, heif_image_get_width, const void *, int)                                                \
    F(int, heif_image_get_height, const void *, int)                                               \
    F(int, heif_image_get_bits_per_pixel_range, const void *, int)                                 \
    F(const uint8_t *, heif_image_get_plane_readonly, const void *, int, int *)                    \
    F(void, heif_image_release, const void *)

FUNCTIONS(POINTER)
const char *const heif_functions = FUNCTIONS(NAME);

void heif_start(const uintptr_t *addresses) { FUNCTIONS(BIND) }

static int allocate(Block *block, size_t size) {
    block->data = size ? calloc(size, 1) : NULL;
    block->size = block->data ? size : 0;
    return block->size > 0;
}

static void read_metadata(Heif *file) {
    void *handle = file->handle;
    if (allocate(&file->profile, heif_image_handle_get_raw_color_profile_size(handle)))
        heif_image_handle_get_raw_color_profile(handle, file->profile.data);
    Nclx *nclx;
    if (!heif_image_handle_get_nclx_color_profile(handle, &nclx).code) {
        file->primaries = nclx->primaries;
        file->transfer = nclx->transfer;
        file->rgb = nclx->matrix == 0;
        heif_nclx_color_profile_free(nclx);
    }
    enum { MOST_ITEMS = 32 };
    uint32_t items[MOST_ITEMS];
    int count = heif_image_handle_get_list_of_metadata_block_IDs(handle, NULL, items, MOST_ITEMS);
    for (int i = 0; i < count; i++) {
        Block *block = NULL;
        if (!strcmp(heif_image_handle_get_metadata_type(handle, items[i]), "Exif")) block = &file->exif;
        if (!strcmp(heif_image_handle_get_metadata_content_type(handle, items[i]), "application/rdf+xml")) block = &file->xmp;
        if (block && !block->data && allocate(block, heif_image_handle_get_metadata_size(handle, items[i])))
            heif_image_handle_get_metadata(handle, items[i], block->data);
    }
}

const char *heif_open(Heif *file, const void *data, size_t size) {
    file->context = heif_context_alloc();
    Error error = heif_context_read_from_memory(file->context, data, size, NULL);
    if (!error.code) error = heif_context_get_primary_image_handle(file->context, &file->handle);
    if (error.code) return error.message;
    void *handle = file->handle;
    int space, chroma;
    file->grey = !heif_image_handle_get_preferred_decoding_colorspace(handle, &space, &chroma).code && space == SPACE_GREY;
    file->width = heif_image_handle_get_width(handle);
    file->height = heif_image_handle_get_height(handle);
    file->depth = heif_image_handle_get_luma_bits_per_pixel(handle);
    file->alpha = heif_image_handle_has_alpha_channel(handle);
    file->premultiplied = heif_image_handle_is_premultiplied_alpha(handle);
    file->images = heif_context_get_number_of_top_level_images(file->context);
    file->attachments = heif_image_handle_get_number_of_auxiliary_images(handle, OMIT_ALPHA);
    read_metadata(file);
    return NULL;
}

const char *heif_decode(Heif *file) {
    int chroma = file->depth > 8 ? (file->alpha ? CHROMA_RGBA16 : CHROMA_RGB16) : (file->alpha ? CHROMA_RGBA : CHROMA_RGB);
    Error error = heif_decode_image(file->handle, &file->image, SPACE_RGB, chroma, NULL);
    if (error.code) return error.message;
    file->pixels = heif_image_get_plane_readonly(file->image, CHANNEL_INTERLEAVED, &file->stride);
    if (!file->pixels || heif_image_get_width(file->image, CHANNEL_INTERLEAVED) != file->width ||
        heif_image_get_height(file->image, CHANNEL_INTERLEAVED) != file->height)
        return "its pixels do not match its header";
    file->depth = heif_image_get_bits_per_pixel_range(file->image, CHANNEL_INTERLEAVED);
    return NULL;
}

void heif_close(Heif *file) {
    if (file->image) heif_image_release(file->image);
    if (file->handle) heif_image_handle_release(file->handle);
    heif_context_free(file->context);
    free(file->profile.data);
    free(file->exif.data);
    free(file->xmp.data);
}
