/* The control for a number: a slider, a spin button, and an Auto box if it can be left out. */
#pragma once

#include <flowrestore.h>

#include "widgets.h"

typedef struct Number Number;

/* Adds the control to a row, which then owns it. value is NULL if the parameter is left out. */
Number *number_new(GtkWidget *row, const fr_param *param, const char *value, gboolean has_auto, Listener listener);

/* Returns the value as new text, or NULL for Auto. */
char *number_get(const Number *number);

/* Says what Auto stands for; NaN if that is not known. */
void number_show_estimate(Number *number, double estimate);
