/* Turns the library's preview into what the dialog shows: 8-bit sRGB with alpha. */
#pragma once

#include "filter/job.h"

typedef enum { VIEW_AFTER, VIEW_BEFORE, VIEW_SPLIT, VIEW_DETAIL } View;

/* What GIMP will do to a result as it merges and displays it. */
typedef struct {
    const fr_image *photo;
    const Babl *format;  /* the photo's, with the image's profile in it */
    fr_image *selection; /* over the whole layer; NULL if it limits nothing */
    gboolean alpha_locked;
    gboolean merges; /* or the result is a new image, which neither of those limits */
} Canvas;

/* Describes the canvas of a job. */
Canvas *canvas_new(const Job *job, Pulse pulse, GError **error);
void canvas_free(Canvas *canvas);

/* Draws a part of the layer as it is. It returns NULL if there is no memory. */
fr_image *picture_of_layer(const Canvas *canvas, fr_rect region);

/* Draws a preview whose request is for that region. */
fr_image *picture_draw(fr_preview *preview, const Canvas *canvas, fr_rect region, View view, GError **error);
