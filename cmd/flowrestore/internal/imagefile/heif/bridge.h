// What the Go side asks of libheif. A function that fails returns why, and otherwise NULL.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    void *data;
    size_t size;
} Block;

// A file's primary image, as it is shown: turned and cropped. Start with zeros; end with heif_close.
typedef struct {
    int width, height, depth, grey, alpha, premultiplied;
    int images, attachments; // side by side in the file; serving this one, other than its alpha
    int primaries, transfer; // as in ITU-T H.273, or 0
    int rgb;                 // stored with no colour matrix, which is done only to lose nothing
    Block profile, exif, xmp;

    // After heif_decode: RGB or RGBA, with 16 bits for each sample if depth is over 8.
    const uint8_t *pixels;
    int stride;

    void *context, *handle, *image;
} Heif;

extern const char *const heif_functions;
void heif_start(const uintptr_t *addresses);
const char *heif_open(Heif *file, const void *data, size_t size);
const char *heif_decode(Heif *file);
void heif_close(Heif *file);
