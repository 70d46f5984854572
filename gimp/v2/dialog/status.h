/* The foot of the dialog's panel: advice, errors, and how far the preview or the real run is. */
#pragma once

#include <flowrestore.h>

#include "widgets.h"

typedef struct Status Status;

/* Adds the status to a box, which then owns it. */
Status *status_new(GtkWidget *box);

/* Shows a standing note; NULL for none. */
void status_advise(Status *status, const char *advice);

/* Each of these replaces what any of them showed before. */
void status_show_stage(Status *status, fr_stage stage);
void status_show_error(Status *status, const char *message);
void status_show_progress(Status *status, double done);

/* Says why a run ended with no result. NULL takes that away again. */
void status_show_outcome(Status *status, const char *why);

/* Shows what the preview measured and did, and its warnings; or for NULL nothing. */
void status_show_report(Status *status, const fr_report *report);
