"""The first tier through bare ctypes, as a program with no other help would call it."""

import ctypes


class Image(ctypes.Structure):
    _fields_ = (
        ("pixels", ctypes.c_void_p),
        ("width", ctypes.c_int32),
        ("height", ctypes.c_int32),
        ("channels", ctypes.c_int32),
        ("sample", ctypes.c_int),
        ("row_stride", ctypes.c_ssize_t),
    )


def load(path):
    library = ctypes.CDLL(str(path))
    library.restore.restype = ctypes.POINTER(Image)
    library.restore.argtypes = ctypes.POINTER(Image), ctypes.c_char_p, ctypes.c_float
    library.fr_last_error.restype = ctypes.c_char_p
    return library


def restore(library, pixels, width, height, task, t=0.0):
    """Restore packed 8-bit RGB bytes."""
    image = Image(ctypes.cast(pixels, ctypes.c_void_p), width, height, 3, 0, 0)
    result = library.restore(image, task.encode(), t)
    if not result:
        raise RuntimeError(library.fr_last_error().decode())
    restored = ctypes.string_at(result.contents.pixels, result.contents.row_stride * result.contents.height)
    library.fr_image_free(result)
    return restored
