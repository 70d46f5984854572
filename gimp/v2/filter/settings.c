#include "settings.h"

#include <string.h>

#include "failure.h"
#include "tasks.h"

/* Cuts at white space outside double quotes, within which "" is one quote: the library's own rule. */
static GPtrArray *split(const char *text, GError **error) {
    g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) word = g_string_new(NULL);
    gboolean quoted = FALSE;
    for (const char *c = text;; c++) {
        if (!*c || (!quoted && g_ascii_isspace(*c))) {
            if (word->len) g_ptr_array_add(words, g_strdup(word->str));
            if (!*c) break;
            g_string_truncate(word, 0);
        } else if (*c != '"') {
            g_string_append_c(word, *c);
        } else if (quoted && c[1] == '"') {
            g_string_append_c(word, *c++);
        } else {
            quoted = !quoted;
        }
    }
    if (!quoted) return g_steal_pointer(&words);
    fail(error, "the task has a quote that is never closed");
    return NULL;
}

static gboolean add_word(Settings *settings, char *word, GError **error) {
    char *equals = strchr(word, '=');
    if (!equals) return fail(error, "\"%s\" is not a parameter: write name=value, with no spaces", word);
    *equals = '\0';
    if (settings_get(settings, word)) return fail(error, "%s is given twice", word);
    settings_set(settings, word, equals + 1);
    return TRUE;
}

Settings *settings_parse(const char *text, double t, GError **error) {
    g_autoptr(GPtrArray) words = split(text, error);
    const fr_task *task = words ? task_find(words->len ? words->pdata[0] : "", error) : NULL;
    if (!task) return NULL;
    g_autoptr(Settings) settings = g_new(Settings, 1);
    *settings = (Settings){task, t, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    for (guint i = 1; i < words->len; i++)
        if (!add_word(settings, words->pdata[i], error)) return NULL;
    const char *on = settings_get(settings, task_switch(task));
    if (!on || g_str_equal(on, "yes") || g_str_equal(on, "no")) return g_steal_pointer(&settings);
    fail(error, "%s must be yes or no", task_switch(task));
    return NULL;
}

Settings *settings_copy(const Settings *settings) {
    Settings *copy = settings_parse(settings->task->name, settings->t, NULL);
    GHashTableIter values;
    g_hash_table_iter_init(&values, settings->values);
    for (void *name, *value; g_hash_table_iter_next(&values, &name, &value);) settings_set(copy, name, value);
    return copy;
}

void settings_free(Settings *settings) {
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

gboolean settings_switched_on(const Settings *settings) {
    return g_strcmp0(settings_get(settings, task_switch(settings->task)), "yes") == 0;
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

char *settings_task_string(const Settings *settings) {
    GString *text = g_string_new(settings->task->name);
    /* In a fixed order, since a preview keeps its results only while the string stays the same. */
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(settings->values), (GCompareFunc)strcmp);
    for (GList *name = names; name; name = name->next) {
        const fr_param *param = task_param(settings->task, name->data);
        if (param ? param->type == FR_PARAM_IMAGE : g_str_equal(name->data, task_switch(settings->task))) continue;
        g_autofree char *word = g_strconcat(name->data, "=", settings_get(settings, name->data), NULL);
        append_quoted(g_string_append_c(text, ' '), word);
    }
    return g_string_free(text, FALSE);
}

char *number_text(double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup(g_ascii_formatd(text, sizeof text, "%.10g", value));
}
