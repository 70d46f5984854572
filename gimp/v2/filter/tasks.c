#include "tasks.h"

#include "failure.h"
#include "library.h"

const fr_task *task_find(const char *name, GError **error) {
    g_autoptr(GString) names = g_string_new(NULL);
    for (int i = 0; fr.task_at(i); i++) {
        const fr_task *task = fr.task_at(i);
        if (task->hidden) continue;
        if (g_str_equal(task->name, name)) return task;
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", task->name);
    }
    fail(error, "unknown task \"%s\"; the tasks are %s", name, names->str);
    return NULL;
}

const fr_param *task_param(const fr_task *task, const char *name) {
    for (const fr_param *const *param = task->params; *param; param++)
        if (g_str_equal((*param)->name, name)) return *param;
    return NULL;
}

const fr_param *task_param_flagged(const fr_task *task, uint32_t flag) {
    for (const fr_param *const *param = task->params; *param; param++)
        if ((*param)->flags & flag) return *param;
    return NULL;
}

/* Describes what a task makes of one grey pixel. */
static fr_image result_of_a_pixel(const fr_task *task) {
    guint8 grey = 0;
    fr_image pixel = {&grey, 1, 1, 1, FR_U8, 0}, shape = {0};
    fr_request request = {.size = sizeof request, .image = &pixel, .task = task->name};
    fr.output_shape(&request, &shape);
    return shape;
}

gboolean task_adds_colour(const fr_task *task) { return result_of_a_pixel(task).channels > 1; }

gboolean task_enlarges(const fr_task *task) { return result_of_a_pixel(task).width > 1; }

const char *task_switch(const fr_task *task) { return task_enlarges(task) ? ALL_LAYERS_SWITCH : NEW_LAYER_SWITCH; }

gboolean task_has_switch(const fr_task *task, const char *name) {
    if (g_str_equal(name, ALL_LAYERS_SWITCH)) return task_param(task, "scale") != NULL;
    return g_str_equal(name, NEW_LAYER_SWITCH) && !task_enlarges(task);
}
