"""Fills an NVIDIA card's memory, as another program might. That takes it from Vulkan as well as from CUDA."""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from .isolation import Skipped

SMALLEST_BLOCK = 2 << 20


@contextmanager
def memory_left(spared: int) -> Iterator[int]:
    """Leaves about so many bytes free on the first card, and gives the number that it took."""
    try:
        cuda = ctypes.CDLL("libcuda.so.1")
    except OSError as error:
        raise Skipped("only an NVIDIA card's memory can be filled") from error

    def call(name: str, *arguments: object) -> None:
        if status := getattr(cuda, name)(*arguments):
            raise OSError(f"{name} gave CUDA error {status}")

    context, free, total, taken = ctypes.c_void_p(), ctypes.c_size_t(), ctypes.c_size_t(), 0
    call("cuInit", 0)
    call("cuDevicePrimaryCtxRetain", ctypes.byref(context), 0)
    call("cuCtxSetCurrent", context)
    with ExitStack() as blocks:
        call("cuMemGetInfo_v2", ctypes.byref(free), ctypes.byref(total))
        size = wanted = free.value - spared
        while (size := min(size, wanted - taken)) >= SMALLEST_BLOCK:
            address = ctypes.c_uint64()
            if cuda.cuMemAlloc_v2(ctypes.byref(address), ctypes.c_size_t(size)):
                size //= 2
            else:
                blocks.callback(call, "cuMemFree_v2", address)
                taken += size
        yield taken
