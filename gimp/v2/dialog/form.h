/* The lookahead slider and a task's parameters, built from the library's table. */
#pragma once

#include "filter/settings.h"
#include "filter/target.h"
#include "widgets.h"

typedef struct Form Form;

/* Adds the controls to a box. From now on they keep settings equal to what they show. */
Form *form_new(GtkWidget *box, Settings *settings, const Target *target, Listener listener);

/* Removes the controls. */
void form_free(Form *form);

/* Takes in a number that has been typed but not yet entered. */
void form_commit(Form *form);

/* Shows beside each Auto what a preview has measured. The preview may be NULL. */
void form_show_estimates(Form *form, fr_preview *preview);
