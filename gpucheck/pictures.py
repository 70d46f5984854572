"""What the tasks are given, and how their results are compared."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]

SCREEN_PERIOD, SCREEN_DEPTH = 5.3, 40  # in pixels, and in levels


def photo(megapixels: float) -> Pixels:
    """The worn photo, cut or mirrored out to about that size. JPEG's blocks stay on their grid."""
    height = max(round(math.sqrt(megapixels * 1e6 / 1.5) / 32), 1) * 32
    width = height * 3 // 2
    part = np.load(Path(__file__).with_name("photo.npy"))[:height, :width]
    return np.pad(part, ((0, height - part.shape[0]), (0, width - part.shape[1]), (0, 0)), "symmetric")


def inputs(task: str, megapixels: float) -> tuple[Pixels, dict[str, Any]]:
    """A task's picture and parameters. One that is not named here gets the worn photo, and its defaults."""
    pixels = photo(megapixels)
    rows, columns = np.ogrid[: pixels.shape[0], : pixels.shape[1]]
    if task == "inpaint":
        return pixels, {"mask": (rows + columns // 3) % 97 < 4}
    if task == "deblur":  # Left to estimate it, it may find too little blur to act on.
        return pixels, {"gaussian": 1.2}
    if task == "colorize":
        return pixels[..., 1], {}
    if task == "descreen":
        down, across = (np.cos(2 * np.pi * line / SCREEN_PERIOD, dtype=np.float32) for line in (rows, columns))
        return (pixels + SCREEN_DEPTH * (down * across)[..., None]).clip(0, 255).astype(np.uint8), {}
    if task == "phase":  # Over many steps, the least difference leads it to another answer.
        return pixels[:128, :128], {"steps": 2}
    return pixels, {}


def difference(result: Pixels, wanted: Pixels) -> tuple[float, int]:
    """The PSNR in dB, and the largest error in levels."""
    error = np.abs(result.astype(np.int32) - wanted)
    square = float(np.mean(error**2))
    return 10 * math.log10(255**2 / square) if square else math.inf, int(error.max())
