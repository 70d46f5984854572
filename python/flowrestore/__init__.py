"""Denoise, deblur, upscale, inpaint, remove JPEG artifacts and colourise photos.

    clean = flowrestore.restore(photo, "denoise", t=0.5, noise=20)

Only the names in __all__ are public.
"""

from ._api import Engine, restore
from ._binding.errors import ArgumentError, Cancelled, DeviceError, Error, LimitError, ModelError
from ._version import __version__

__all__ = [
    "ArgumentError",
    "Cancelled",
    "DeviceError",
    "Engine",
    "Error",
    "LimitError",
    "ModelError",
    "__version__",
    "restore",
]

# Tracebacks and pickles then show the names that are promised, and not the private modules'.
for _public in (ArgumentError, Cancelled, DeviceError, Engine, Error, LimitError, ModelError, restore):
    _public.__module__ = __name__
