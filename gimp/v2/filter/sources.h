/* The layers and channels that can serve as a mask, hints, a kernel or a detail map. They go by
 * name, which lasts from one session to the next and can be written in a task string. */
#pragma once

#include "host.h"

typedef struct {
    gint32 drawable;
    char *name; /* a channel that shares a layer's name has "channel:" in front */
} Source;

/* Returns a new array of Source: an image's layers from the top, then its channels. */
GArray *sources_list(gint32 image);

/* Returns the drawable of that name, or -1. */
gint32 sources_find(gint32 image, const char *name);

/* Returns, as new text, the name of the one painted layer that is mostly clear over a photo, or NULL. */
char *sources_obvious_strokes(gint32 photo);
