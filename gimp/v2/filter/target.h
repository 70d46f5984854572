/* The drawable to restore, and the part of it that is selected. */
#pragma once

#include <flowrestore.h>

#include "host.h"

typedef struct {
    gint32 image, drawable;
    fr_rect bounds;     /* of the drawable, on the canvas */
    fr_rect selected;   /* the selection's bounds within the drawable; all of it if nothing is selected */
    gboolean has_selection;
    const Babl *format; /* as pixels_format() gives it */
} Target;

/* Describes a drawable as it is now, or says why nothing can run on it. */
gboolean target_open(Target *target, gint32 drawable, GError **error);

/* Says whether a result can have colours that the drawable lacks, and whether it can take the drawable's place. */
gboolean target_takes_colour(const Target *target, GError **error);
gboolean target_takes_pixels(const Target *target, GError **error);

/* Says whether a result that was made for one target fits the other. */
gboolean target_equal(const Target *a, const Target *b);

/* Returns a drawable's place on the canvas. */
fr_rect drawable_bounds(gint32 drawable);

/* Returns a number that changes when the selection of a drawable's image does, and is quick to get. */
guint selection_stamp(gint32 drawable);
