"""Restore photos: denoise, deblur, upscale, inpaint, remove JPEG artifacts and colourise.

    clean = flowrestore.restore(photo, "auto", t=0.5)

Only the names in __all__ are public.
"""

from ._api import Engine, restore
from ._binding.errors import ArgumentError, Cancelled, DeviceError, Error, LimitError, ModelError
from ._report import Report, inspect
from ._version import __version__

__all__ = [
    "ArgumentError",
    "Cancelled",
    "DeviceError",
    "Engine",
    "Error",
    "LimitError",
    "ModelError",
    "Report",
    "__version__",
    "inspect",
    "restore",
]

# Tracebacks and pickles then show the names that are promised, and not the private modules'.
for _public in (ArgumentError, Cancelled, DeviceError, Engine, Error, LimitError, ModelError, Report, inspect, restore):
    _public.__module__ = __name__
