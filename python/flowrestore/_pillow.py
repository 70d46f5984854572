"""Pillow images as arrays, and back. Pillow is optional, so it is never imported first here."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ._binding.errors import ArgumentError

if TYPE_CHECKING:
    from PIL.Image import Image

# Modes that the library cannot take as they are, and what loses nothing of them.
WIDER_MODES = {"1": "L", "P": "RGB", "PA": "RGBA", "La": "LA", "RGBa": "RGBA", "RGBX": "RGB", "YCbCr": "RGB"}
KEPT_INFO = ("icc_profile", "exif", "xmp", "dpi", "comment")


def is_image(value: object) -> TypeGuard[Image]:
    module = sys.modules.get("PIL.Image")
    return module is not None and isinstance(value, module.Image)


def to_array(what: str, image: Image) -> NDArray[Any]:
    mode = WIDER_MODES.get(image.mode, image.mode)
    if mode in ("L", "RGB") and image.has_transparency_data:
        mode += "A"
    if mode in ("L", "LA", "RGB", "RGBA", "F"):
        return np.asarray(image if mode == image.mode else image.convert(mode))
    if mode == "I" or mode.startswith("I;16"):
        array = np.asarray(image)
        if array.size and not 0 <= array.min() <= array.max() <= 0xFFFF:
            raise ArgumentError(f"{what} has mode I and values outside 0 to 65535: scale it to mode F, from 0 to 1")
        return array.astype(np.uint16)
    raise ArgumentError(f"{what} has mode {image.mode}: convert it to RGB first")


def like(result: NDArray[Any], original: Image, scale: float) -> Image:
    """Makes an image of a result that has scale times the original's resolution."""
    from PIL.Image import fromarray, getmodebase

    colour = result.shape[2] >= 3
    if colour and result.dtype != np.uint8:
        # Pillow has no deep colour mode for a colourised deep grey image.
        white = 1 if result.dtype.kind == "f" else 0xFFFF
        result = np.rint(np.clip(result / white, 0, 1) * 255).astype(np.uint8)
    image = fromarray(result[:, :, 0] if result.shape[2] == 1 else result)
    image.info = {key: original.info[key] for key in KEPT_INFO if key in original.info}
    if colour and getmodebase(original.mode) == "L":
        image.info.pop("icc_profile", None)  # it describes grey
    if "dpi" in image.info:
        image.info["dpi"] = tuple(float(dpi) * scale for dpi in image.info["dpi"])
    return image
