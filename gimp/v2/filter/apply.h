/* Restores a drawable for good. */
#pragma once

#include "settings.h"

/* Returns the image that holds the result: the drawable's own, or a new one if the task enlarges.
 * After an error, or if progress returns 0, it returns -1 and has changed nothing. */
gint32 apply(gint32 drawable, const Settings *settings, fr_progress progress, void *user, GError **error);
