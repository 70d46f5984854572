/* A window onto a large picture at 100%, panned by dragging, by the wheel and by scroll bars. */
#pragma once

#include <flowrestore.h>

#include "widgets.h"

typedef struct Viewport Viewport;

/* Adds a viewport to a box, which then owns it. The listener hears of each pan and resize. */
Viewport *viewport_new(GtkWidget *box, Listener listener);

/* Says what can be panned over, and where to look if nothing has been shown yet. Both are in pixels
 * of the photo, which is shown `scale` times enlarged. */
void viewport_set_extent(Viewport *viewport, fr_rect extent, fr_rect interest, const double scale[2]);

/* Returns the visible part, in enlarged pixels. */
fr_rect viewport_region(const Viewport *viewport);

/* Shows 8-bit sRGB pixels with alpha, centred. */
void viewport_show(Viewport *viewport, const fr_image *picture);
