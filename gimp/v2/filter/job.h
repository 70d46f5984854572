/* A drawable's pixels, those of the layers that its settings name, and the request made of them. */
#pragma once

#include "pixels.h"
#include "settings.h"
#include "target.h"

typedef struct {
    Target target;
    fr_image *photo;
    /* These are set by job_configure(). */
    fr_request request; /* for the selected part */
    double scale[2];    /* result pixels to one of the photo's, across and down */

    char *task_string;
    GArray *images;     /* of fr_named_image */
    GHashTable *inputs; /* fr_image by parameter and source, so that each is read once */
} Job;

/* Reads a drawable. */
Job *job_new(gint32 drawable, Pulse pulse, GError **error);
void job_free(Job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

/* Makes the request, and checks it and that GIMP can take its result. An earlier request's pixels stay valid. */
gboolean job_configure(Job *job, const Settings *settings, Pulse pulse, GError **error);

/* Runs the request, and returns the new pixels. */
fr_image *job_compute(Job *job, fr_progress progress, void *user, GError **error);

/* Frees the pixels that only earlier requests used. */
void job_trim(Job *job);

/* Returns where a part of the photo lies in a result of that scale. */
fr_rect rect_scaled(fr_rect rect, const double scale[2]);

/* Says whether the result is larger than the photo. */
static inline gboolean scale_enlarges(const double scale[2]) { return scale[0] > 1 || scale[1] > 1; }
