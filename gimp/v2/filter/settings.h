/* What the user has asked for, and its form as a task string. */
#pragma once

#include <flowrestore.h>
#include <glib.h>

#define DEFAULT_LOOKAHEAD 0.5

typedef struct {
    const fr_task *task;
    double t;
    /* Text by parameter name, for those that are given. An image's is the name of a layer or channel. */
    GHashTable *values;
} Settings;

/* Reads a task string. The values are not checked: the library does that, when it gets them. */
Settings *settings_parse(const char *text, double t, GError **error);
Settings *settings_copy(const Settings *settings);
void settings_free(Settings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Settings, settings_free)

/* Goes back to the task's defaults. */
void settings_reset(Settings *settings);

/* Returns a parameter's value, or NULL if it is left out. */
const char *settings_get(const Settings *settings, const char *name);

/* Says whether the task's switch is on. */
gboolean settings_switched_on(const Settings *settings);

/* Sets a parameter to a copy of value; NULL leaves it out. */
void settings_set(Settings *settings, const char *name, const char *value);

/* Returns a new task string for the library, which takes the images apart from it. */
char *settings_task_string(const Settings *settings);

/* Returns a number as new text, with a decimal point in every locale. */
char *number_text(double value);
