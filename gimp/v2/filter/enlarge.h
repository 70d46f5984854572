/* Opens an enlargement as a new image. After an error these return -1, and leave no image behind. */
#pragma once

#include "job.h"

/* Makes an image of one drawable's result, with its mask. */
gint32 enlarge_one(const Job *job, const fr_image *result, GError **error);

/* Enlarges the whole of a job's image by the job's scale, a layer at a time. */
gint32 enlarge_all(const Job *job, const Settings *settings, fr_progress progress, void *user, GError **error);
