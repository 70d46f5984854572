#include "library.h"

#include <gmodule.h>

#include "failure.h"
#include "host.h"

#if defined(G_OS_WIN32) /* GIMP looks for a plug-in among the files that have its folder's base name. */
#define LIBRARY_FILE "lib\\flowrestore.dll"
#elif defined(__APPLE__)
#define LIBRARY_FILE "libflowrestore.1.dylib"
#else
#define LIBRARY_FILE "libflowrestore.so.1"
#endif

Library fr;

static char *own_folder(void) {
#ifdef G_OS_WIN32 /* where the program's name need not be UTF-8 */
    return g_win32_get_package_installation_directory_of_module(NULL);
#else
    return g_path_get_dirname(gimp_get_progname());
#endif
}

gboolean library_load(GError **error) {
    static gboolean loaded;
    if (loaded) return TRUE;
    g_autofree char *folder = own_folder();
    g_autofree char *path = g_build_filename(folder, LIBRARY_FILE, NULL);
    GModule *module = g_module_open(path, G_MODULE_BIND_LOCAL);
    loaded = module != NULL;
#define FIND(name) loaded = loaded && g_module_symbol(module, "fr_" #name, (gpointer *)&fr.name);
    LIBRARY_FUNCTIONS(FIND)
#undef FIND
    if (loaded) return TRUE;
    g_autofree char *reason = g_utf8_make_valid(g_module_error(), -1);
    return fail(error, "Flow Restore cannot load its library. Install the whole flowrestore folder again. (%s)",
                reason);
}

gboolean library_check(fr_status status, GError **error) {
    if (status == FR_OK) return TRUE;
    return fail(error, "%s", fr.last_error());
}
