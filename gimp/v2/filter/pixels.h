/* Moves pixels between GIMP and the library. They keep their own colour space and tone curve, and
 * their depth too where the library has it. */
#pragma once

#include <flowrestore.h>

#include "host.h"

/* Is called between strips of a long read, to keep a dialog alive. Its answer is not used. */
typedef struct {
    fr_progress call; /* may be NULL */
    void *user;
} Pulse;

/* Allocates an image like shape. */
fr_image *pixels_new(fr_image shape, GError **error);
void pixels_free(fr_image *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(fr_image, pixels_free)

/* Returns the format in which a drawable's pixels are read and written. */
const Babl *pixels_format(gint32 drawable);

/* Says whether a drawable's values are linear light. */
gboolean pixels_are_linear(gint32 drawable);

/* Reads an area, given in the drawable's coordinates. What is outside the drawable reads as zeros. */
fr_image *pixels_read(gint32 drawable, fr_rect area, Pulse pulse, GError **error);

/* Reads a part of an image's selection, in 8 bits. */
fr_image *pixels_read_selection(gint32 image, fr_rect area, Pulse pulse, GError **error);

/* Writes to a drawable's buffer, or to its shadow, at (x, y). It takes over the buffer. */
void pixels_write(GeglBuffer *buffer, int x, int y, const fr_image *image);
