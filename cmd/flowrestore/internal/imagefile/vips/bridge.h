// What the Go side asks of libvips. A function that fails returns NULL, and bridge_error says why.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Image Image;

// Values of VipsBandFormat and VipsInterpretation.
enum { FORMAT_U8, FORMAT_S8, FORMAT_U16, FORMAT_S16, FORMAT_U32, FORMAT_S32, FORMAT_F32 };
enum { SPACE_GREY = 1, SPACE_CMYK = 15, SPACE_SRGB = 22, SPACE_RGB16 = 25, SPACE_GREY16 = 26 };

typedef struct {
    int width, height, bands, format, pages;
} Shape;

extern const char *const bridge_functions;
int bridge_start(const uintptr_t *addresses);
char *bridge_error(void);
void bridge_free(void *memory);
void bridge_close(Image *image);

Image *bridge_open(uintptr_t reader, const char *options);
Image *bridge_wrap(const void *pixels, size_t size, Shape shape, int space);
Image *bridge_scale(Image *image, double factor);
Image *bridge_apply_profile(Image *image, int depth);

Shape bridge_shape(Image *image);
void bridge_set_blob(Image *image, const char *name, const void *data, size_t size);

// The results of these two are for bridge_free.
void *bridge_rows(Image *image, int top, int count, size_t *size);
void *bridge_encode(Image *image, const char *saver, size_t *size);
