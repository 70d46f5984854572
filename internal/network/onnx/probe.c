/* Looks at libraries before ONNX Runtime does, since it reports what it dislikes on the host's
 * terminal and not to its caller. */
#include "probe.h"

#include <stdint.h>
#include <stdio.h>

typedef void (*function)(void);

#ifdef _WIN32
#include <windows.h>

static void *load(const char *path, char *why, size_t size) {
    wchar_t wide[4096];
    HMODULE library = MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, 4096)
                          ? LoadLibraryExW(wide, NULL, LOAD_WITH_ALTERED_SEARCH_PATH)
                          : NULL;
    /* The runtime was linked with 14.44. Too old a msvcp140.dll gives error 1114, and none at all 126. */
    if (!library)
        snprintf(why, size,
                 "error %lu; it needs Microsoft's Visual C++ redistributable, version 14.44 or newer, and fails in a "
                 "program that brings an older msvcp140.dll of its own, as Anaconda does",
                 GetLastError());
    return library;
}
static function find(void *library, const char *name) { return (function)GetProcAddress(library, name); }
#else
#include <dlfcn.h>

static void *load(const char *path, char *why, size_t size) {
    void *library = dlopen(path, RTLD_LAZY);
    if (!library) snprintf(why, size, "%s", dlerror());
    return library;
}
static function find(void *library, const char *name) { return (function)dlsym(library, name); }
#endif

int probe_library(const char *path) {
    char why[256];
    return load(path, why, sizeof why) != NULL;
}

int probe_runtime(const char *path, char *text, size_t size) {
    struct api_base {
        function get_api;
        const char *(*version)(void);
    };
    void *library = load(path, text, size);
    if (!library) return 0;
    const struct api_base *(*base)(void) = (const struct api_base *(*)(void))find(library, "OrtGetApiBase");
    snprintf(text, size, "%s", base ? base()->version() : "it is not ONNX Runtime");
    return base != NULL;
}

int probe_vulkan(void) {
    enum { INSTANCE_CREATE_INFO = 1, DEVICE_TYPE_CPU = 4, MOST_ADAPTERS = 16 };
    struct {
        int32_t type;
        const void *next;
        uint32_t flags;
        const void *application;
        uint32_t layer_count;
        const void *layers;
        uint32_t extension_count;
        const void *extensions;
    } request = {.type = INSTANCE_CREATE_INFO};
    struct {
        uint32_t api_version, driver_version, vendor, device, type;
        uint64_t rest[256];
    } properties;

    char why[256];
    void *library = load("libvulkan.so.1", why, sizeof why), *instance, *adapters[MOST_ADAPTERS];
    if (!library) return VULKAN_NO_LOADER;
    if (((int (*)(void *, void *, void **))find(library, "vkCreateInstance"))(&request, NULL, &instance) < 0)
        return VULKAN_NO_ADAPTER;
    uint32_t count = MOST_ADAPTERS;
    if (((int (*)(void *, uint32_t *, void **))find(library, "vkEnumeratePhysicalDevices"))(instance, &count, adapters) < 0)
        count = 0;
    int best = count ? VULKAN_SOFTWARE : VULKAN_NO_ADAPTER;
    for (uint32_t i = 0; i < count; i++) {
        ((void (*)(void *, void *))find(library, "vkGetPhysicalDeviceProperties"))(adapters[i], &properties);
        if (properties.type != DEVICE_TYPE_CPU) best = VULKAN_HARDWARE;
    }
    ((void (*)(void *, void *))find(library, "vkDestroyInstance"))(instance, NULL);
    return best;
}
