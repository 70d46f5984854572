/* The dialog's left side: the live preview, and the choice of what it shows. */
#pragma once

#include "filter/pixels.h"
#include "filter/settings.h"
#include "widgets.h"

typedef struct Preview Preview;

/* Adds a preview to a box, which then owns it. The listener hears when preview_update() is due. */
Preview *preview_new(GtkWidget *box, gint32 drawable, Listener listener);

/* Asks for the visible part with these settings. It first reads whatever pixels it lacks. */
gboolean preview_update(Preview *preview, const Settings *settings, Pulse pulse, GError **error);

/* Draws what is new, and says how far the work is. It fails if the work has. */
gboolean preview_poll(Preview *preview, fr_stage *stage, GError **error);

/* Stops the work and lets go of the pixels. The next update reads them again. */
void preview_stop(Preview *preview);

/* Returns the library's preview, or NULL if it is stopped. */
fr_preview *preview_engine(const Preview *preview);

/* Says whether the result on show is larger than the layer. */
gboolean preview_enlarges(const Preview *preview);
