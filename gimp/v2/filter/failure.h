/* Errors, whose messages are for the user. */
#pragma once

#include <glib.h>

/* Sets an error, and returns FALSE. */
G_GNUC_PRINTF(2, 3) static inline gboolean fail(GError **error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(g_quark_from_static_string("flowrestore"), 0, format, arguments));
    va_end(arguments);
    return FALSE;
}
