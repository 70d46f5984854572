#include "settings.h"

#include <string.h>

#include "failure.h"
#include "library.h"
#include "tasks.h"

static Settings *settings_new(const fr_task *task, double t) {
    Settings *settings = g_new(Settings, 1);
    *settings = (Settings){task, t, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free), NULL};
    return settings;
}

static gboolean is_switch(const Settings *settings, const char *name) {
    return settings && (task_has_switch(settings->task, name) || is_switch(settings->next, name));
}

/* Checks a word that the library will never see. */
static gboolean check_own(const Settings *settings, const char *name, const char *value, GError **error) {
    if (is_switch(settings, name) && !g_str_equal(value, "yes") && !g_str_equal(value, "no"))
        return fail(error, "%s must be yes or no", name);
    if (settings_taker(settings, name) && !g_str_equal(value, settings_source(settings, name)))
        return fail(error, "%s is given twice: it goes to the first step that takes it", name);
    return TRUE;
}

static Settings *settings_of(const fr_step *first, double t, GError **error) {
    g_autoptr(Settings) settings = NULL;
    Settings **place = &settings;
    for (const fr_step *step = first; step; step = step->next, place = &(*place)->next) {
        if (!task_find(step->task->name, error)) return NULL;
        *place = settings_new(step->task, t);
        for (int i = 0; step->names[i]; i++) settings_set(*place, step->names[i], step->values[i]);
    }
    for (const fr_step *step = first; step; step = step->next)
        for (int i = 0; step->names[i]; i++)
            if (!check_own(settings, step->names[i], step->values[i], error)) return NULL;
    return g_steal_pointer(&settings);
}

Settings *settings_parse(const char *text, double t, GError **error) {
    fr_step *first;
    if (!library_check(fr.steps_parse(text, &first), error)) return NULL;
    Settings *settings = settings_of(first, t, error);
    fr.steps_free(first);
    return settings;
}

Settings *settings_copy(const Settings *settings) {
    Settings *copy = settings_new(settings->task, settings->t);
    GHashTableIter values;
    g_hash_table_iter_init(&values, settings->values);
    for (void *name, *value; g_hash_table_iter_next(&values, &name, &value);) settings_set(copy, name, value);
    if (settings->next) copy->next = settings_copy(settings->next);
    return copy;
}

void settings_free(Settings *settings) {
    if (settings->next) settings_free(settings->next);
    g_hash_table_unref(settings->values);
    g_free(settings);
}

void settings_reset(Settings *settings) {
    settings->t = DEFAULT_LOOKAHEAD;
    g_hash_table_remove_all(settings->values);
}

const char *settings_get(const Settings *settings, const char *name) {
    return g_hash_table_lookup(settings->values, name);
}

gboolean settings_switched_on(const Settings *settings, const char *name) {
    return settings && (g_strcmp0(settings_get(settings, name), "yes") == 0 || settings_switched_on(settings->next, name));
}

const Settings *settings_taker(const Settings *settings, const char *name) {
    for (const Settings *step = settings; step; step = step->next) {
        const fr_param *param = task_param(step->task, name);
        if (param && param->type == FR_PARAM_IMAGE) return step;
    }
    return NULL;
}

const char *settings_source(const Settings *settings, const char *name) {
    for (const Settings *step = settings; step; step = step->next)
        if (settings_get(step, name)) return settings_get(step, name);
    return NULL;
}

void settings_set(Settings *settings, const char *name, const char *value) {
    if (value) g_hash_table_insert(settings->values, g_strdup(name), g_strdup(value));
    else g_hash_table_remove(settings->values, name);
}

static void append_quoted(GString *text, const char *word) {
    g_auto(GStrv) pieces = g_strsplit(word, "\"", -1);
    g_autofree char *escaped = g_strjoinv("\"\"", pieces);
    g_string_append_printf(text, "\"%s\"", escaped);
}

char *settings_task_string(const Settings *settings, const Settings *end) {
    GString *text = g_string_new(NULL);
    for (const Settings *step = settings; step != end; step = step->next) {
        g_string_append_printf(text, "%s%s", step == settings ? "" : " then ", step->task->name);
        g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(step->values), (GCompareFunc)strcmp);
        for (GList *name = names; name; name = name->next) {
            if (settings_taker(settings, name->data) || is_switch(settings, name->data)) continue;
            g_autofree char *word = g_strconcat(name->data, "=", settings_get(step, name->data), NULL);
            append_quoted(g_string_append_c(text, ' '), word);
        }
    }
    return g_string_free(text, FALSE);
}

char *settings_label(const Settings *settings) {
    GString *text = g_string_new(settings->task->label);
    for (const Settings *step = settings->next; step; step = step->next)
        g_string_append_printf(text, ", %s", step->task->label);
    return g_string_free(text, FALSE);
}

char *number_text(double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup(g_ascii_formatd(text, sizeof text, "%.10g", value));
}
