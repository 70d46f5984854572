/* Questions about the library's table of tasks. */
#pragma once

#include <flowrestore.h>
#include <glib.h>

/* The parameter that the selection stands in for. */
#define MASK_PARAM "mask"
#define LOOK_PARAM "look-at"
/* The one that says how to read a mask. */
#define FILLS_PARAM "mask-fills"

/* The filter's own parameters, which are "yes" or left out. The library never sees them. */
#define NEW_LAYER_SWITCH "new-layer"
#define ALL_LAYERS_SWITCH "all-layers"

/* Returns the one of those that a task has. */
const char *task_switch(const fr_task *task);

/* Returns the task of that name, if it belongs in an editor. */
const fr_task *task_find(const char *name, GError **error);

/* Returns a task's parameter, or NULL. */
const fr_param *task_param(const fr_task *task, const char *name);

/* Says whether a task turns grey into RGB. */
gboolean task_adds_colour(const fr_task *task);

/* Says whether a task's result is larger than its input, and so needs a new image. */
gboolean task_enlarges(const fr_task *task);
