/* Finds this library's own file, beside which ONNX Runtime is kept. */
#define _GNU_SOURCE
#include "bridge.h"

enum { LONGEST_PATH = 4096 };

#ifdef _WIN32
#include <windows.h>

const char *bridge_self(void) {
    static char path[3 * LONGEST_PATH];
    wchar_t wide[LONGEST_PATH];
    HMODULE module;
    DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    if (GetModuleHandleExW(flags, (LPCWSTR)(void *)path, &module) && GetModuleFileNameW(module, wide, LONGEST_PATH))
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, sizeof path, NULL, NULL);
    return path;
}
#else
#include <dlfcn.h>
#include <stdlib.h>

static char path[LONGEST_PATH];

/* The loader's name for the file may be relative, so resolve it before the host changes folder. */
__attribute__((constructor)) static void remember_path(void) {
    Dl_info info;
    if (!dladdr(path, &info) || !realpath(info.dli_fname, path)) path[0] = '\0';
}

const char *bridge_self(void) { return path; }
#endif
