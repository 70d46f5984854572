/* Stands in for NVIDIA's driver in the rehearsal. It has 1024 MB, gives them in blocks of up to 256, and takes
 * nothing from Vulkan. */
#include <stddef.h>
#include <stdint.h>

static size_t unused = (size_t)1024 << 20;

int cuInit(unsigned flags) { return (int)flags; }
int cuDevicePrimaryCtxRetain(void **context, int device) { return *context = &unused, device; }
int cuCtxSetCurrent(void *context) { return context != &unused; }
int cuMemGetInfo_v2(size_t *free, size_t *total) { return *free = *total = unused, 0; }
int cuMemFree_v2(uint64_t address) { return unused += address, 0; }

int cuMemAlloc_v2(uint64_t *address, size_t size) {
    if (size > unused || size > (size_t)256 << 20) return 2;
    unused -= *address = size;
    return 0;
}
