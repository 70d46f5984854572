#include "memory.h"

#include <glib/gstdio.h>

#include "host.h"
#include "tasks.h"

#define HEADER "flowrestore"
enum { FORMAT_VERSION = 1 };

static char *file_path(void) { return g_build_filename(gimp_directory(), "flowrestore.ini", NULL); }

static void warn(const char *what, const char *path, const GError *error) {
    g_autofree char *shown = g_filename_display_name(path);
    g_autofree char *message = g_strdup_printf("Flow Restore %s %s: %s", what, shown, error->message);
    gimp_message(message);
}

/* Returns what is stored. A file that cannot be read is set aside, so that storing does not destroy it. */
static GKeyFile *load(const char *path) {
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GError) error = NULL;
    if (g_key_file_load_from_file(file, path, G_KEY_FILE_KEEP_COMMENTS, &error)) return g_steal_pointer(&file);
    if (!g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_NOENT)) {
        g_autofree char *aside = g_strconcat(path, ".damaged", NULL);
        warn("uses its defaults, as it cannot read the settings in", g_rename(path, aside) == 0 ? aside : path, error);
    }
    return g_key_file_new();
}

void memory_recall(Settings *settings) {
    g_autofree char *path = file_path();
    g_autoptr(GKeyFile) file = load(path);
    const char *group = settings->task->name;
    if (!g_key_file_has_group(file, group)) return;

    settings_reset(settings);
    g_autoptr(GError) no_t = NULL;
    double t = g_key_file_get_double(file, group, "t", &no_t);
    if (!no_t) settings->t = t;
    for (const fr_param *const *param = settings->task->params; *param; param++) {
        g_autofree char *value = g_key_file_get_string(file, group, (*param)->name, NULL);
        settings_set(settings, (*param)->name, value);
    }
    g_autofree char *on = g_key_file_get_string(file, group, task_switch(settings->task), NULL);
    settings_set(settings, task_switch(settings->task), on);
}

void memory_store(const Settings *settings) {
    g_autofree char *path = file_path();
    g_autoptr(GKeyFile) file = load(path);
    const char *group = settings->task->name;
    if (g_key_file_get_integer(file, HEADER, "version", NULL) < FORMAT_VERSION)
        g_key_file_set_integer(file, HEADER, "version", FORMAT_VERSION);

    g_autofree char *t = number_text(settings->t);
    g_key_file_set_string(file, group, "t", t);
    for (const fr_param *const *param = settings->task->params; *param; param++) {
        const char *value = settings_get(settings, (*param)->name);
        if (value) g_key_file_set_string(file, group, (*param)->name, value);
        else g_key_file_remove_key(file, group, (*param)->name, NULL);
    }
    if (settings_switched_on(settings, task_switch(settings->task)))
        g_key_file_set_string(file, group, task_switch(settings->task), "yes");
    else g_key_file_remove_key(file, group, task_switch(settings->task), NULL);
    g_autoptr(GError) error = NULL;
    if (!g_key_file_save_to_file(file, path, &error)) warn("cannot save its settings in", path, error);
}
