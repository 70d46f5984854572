/* What the user has asked for, and its form as a task string. */
#pragma once

#include <flowrestore.h>
#include <glib.h>

#define DEFAULT_LOOKAHEAD 0.5

/* A step, and those that follow it. */
typedef struct Settings {
    const fr_task *task;
    double t; /* the first step's counts for all */
    /* Text by parameter name, for those that are given. An image's is the name of a layer or channel. */
    GHashTable *values;
    struct Settings *next; /* NULL after the last */
} Settings;

/* Has the library read a task string. The values are checked later, when it gets them in a request. */
Settings *settings_parse(const char *text, double t, GError **error);
Settings *settings_copy(const Settings *settings);
void settings_free(Settings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Settings, settings_free)

/* Takes one step back to its task's defaults. */
void settings_reset(Settings *settings);

/* Returns a parameter's value, or NULL if it is left out. */
const char *settings_get(const Settings *settings, const char *name);

/* Says whether any step turns on one of the filter's own switches. */
gboolean settings_switched_on(const Settings *settings, const char *name);

/* Sets a parameter to a copy of value; NULL leaves it out. */
void settings_set(Settings *settings, const char *name, const char *value);

/* Returns the first step that takes an image of that name, or NULL. */
const Settings *settings_taker(const Settings *settings, const char *name);

/* Returns the layer or channel that any step names for an image, or NULL. */
const char *settings_source(const Settings *settings, const char *name);

/* Returns a new task string for the library, without the images and switches. It stops before end, which may be NULL. */
char *settings_task_string(const Settings *settings, const Settings *end);

/* Returns the steps' labels, as new text. */
char *settings_label(const Settings *settings);

/* Returns a number as new text, with a decimal point in every locale. */
char *number_text(double value);
