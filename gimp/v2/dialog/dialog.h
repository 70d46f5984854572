/* A task's dialog. */
#pragma once

#include "filter/settings.h"

/* Lets the user change settings and apply them. It shows any errors itself. Returns the image that
 * holds the result, or -1 if the user cancelled. */
gint32 dialog_run(gint32 drawable, Settings *settings);

/* Offers to convert a grey image that is to get colours, and picks the obvious strokes. Returns FALSE if cancelled. */
gboolean dialog_prepare(gint32 drawable, Settings *settings);
