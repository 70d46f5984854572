#include <stddef.h>

/* Loads a library for good, and returns whether it could. */
int probe_library(const char *path);

/* Writes the version of the ONNX Runtime at path, and returns 1; or writes why not, and returns 0. */
int probe_runtime(const char *path, char *text, size_t size);

enum { VULKAN_NO_LOADER, VULKAN_NO_ADAPTER, VULKAN_SOFTWARE, VULKAN_HARDWARE };

/* Returns the best kind of adapter that Vulkan offers. */
int probe_vulkan(void);
