/* The control for one parameter, of whatever type. */
#pragma once

#include "filter/settings.h"
#include "number.h"

typedef struct {
    const fr_param *param;
    GtkWidget *widget; /* which owns the field */
    Number *number;    /* for a number */
    GtkWidget *input;  /* for anything else */
} Field;

/* Makes a control that shows what settings hold. sources is as from sources_list(). `alternative`
 * says that the parameter is one of a group, and is shown only when it has been chosen. */
Field *field_new(const fr_param *param, const Settings *settings, const GArray *sources, gboolean alternative,
                 Listener listener);

/* Returns the value as new text, or NULL if it is left out. */
char *field_get(const Field *field);
