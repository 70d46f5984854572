"""Test images, and measuring."""

import io
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from skimage import data

Pixels = NDArray[np.uint8]
Row = tuple[str, ...]
Result = TypeVar("Result")

NOISE = 25
BLUR, BLUR_NOISE = 1.6, 2.55
STREAK, GAMMA = 15, 2.2


def photos() -> list[Pixels]:
    """The project's sample photos, cut to even sides."""
    return [p[: len(p) // 4 * 4, : p.shape[1] // 4 * 4] for p in (data.astronaut(), data.chelsea(), data.coffee())]


def large(width: int, height: int) -> Pixels:
    """A sample photo, mirrored out to any size."""
    photo = data.coffee()[:height, :width]
    return np.pad(photo, ((0, height - photo.shape[0]), (0, width - photo.shape[1]), (0, 0)), "symmetric")


def to_bytes(values: Any) -> Pixels:
    return np.asarray(np.clip(np.rint(values), 0, 255), np.uint8)


def noisy(clean: Pixels, sigma: float = NOISE) -> Pixels:
    rng = np.random.default_rng(0)
    return np.stack([to_bytes(row + sigma * rng.standard_normal(row.shape, np.float32)) for row in clean])


def blurred(clean: Pixels) -> Pixels:
    return noisy(ndimage.gaussian_filter(clean, (BLUR, BLUR, 0), output=np.float32), BLUR_NOISE)


def streaked(clean: Pixels) -> Pixels:
    """Moved sideways, in linear light."""
    light = ndimage.uniform_filter1d(clean.astype(np.float32) ** GAMMA, STREAK, axis=1)
    return noisy(light.clip(0) ** (1 / GAMMA), BLUR_NOISE)


def reduced(clean: Pixels, by: int = 2) -> Pixels:
    return np.asarray(Image.fromarray(clean).resize((clean.shape[1] // by, len(clean) // by), Image.Resampling.BICUBIC))


def compressed(clean: Pixels, quality: int = 30) -> Pixels:
    file = io.BytesIO()
    Image.fromarray(clean).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file))


def megapixels(image: Pixels) -> float:
    return int(image.shape[0] * image.shape[1]) / 1e6


def psnr(image: Pixels, clean: Pixels) -> float:
    return float(10 * np.log10(255**2 / max(np.mean((image - clean.astype(float)) ** 2), 1e-10)))


def timed(work: Callable[[], Result], runs: int = 1) -> tuple[float, Result]:
    """The seconds of the quickest run, and a result."""
    least = float("inf")
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        least = min(least, time.perf_counter() - began)
    return least, result


def print_table(rows: Iterable[Row]) -> None:
    """As Markdown, each row as soon as it is measured. The first is the heading."""
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")
    print()
