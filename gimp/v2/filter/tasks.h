/* Questions about the library's table of tasks. */
#pragma once

#include <flowrestore.h>
#include <glib.h>

/* The filter's own parameters, which are "yes" or left out. The library never sees them. */
#define NEW_LAYER_SWITCH "new-layer"
#define ALL_LAYERS_SWITCH "all-layers"

/* Returns the one of those that a task's dialog has. */
const char *task_switch(const fr_task *task);

/* Says whether a name is one of those, and means something to a task. */
gboolean task_has_switch(const fr_task *task, const char *name);

/* Returns the task of that name, if it belongs in an editor. */
const fr_task *task_find(const char *name, GError **error);

/* Returns a task's parameter, or NULL. */
const fr_param *task_param(const fr_task *task, const char *name);

/* Returns a task's first parameter that has a flag, or NULL. */
const fr_param *task_param_flagged(const fr_task *task, uint32_t flag);

/* Says whether a task, at its defaults, turns grey into RGB. */
gboolean task_adds_colour(const fr_task *task);

/* Says whether a task's result, at its defaults, is larger than its input, and so needs a new image. */
gboolean task_enlarges(const fr_task *task);
