"""What lenses, sensors and editors do to a photo. Values are on the 0-255 scale."""

from collections.abc import Callable

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from .. import common
from ..wide.canvas import Random, Values, to_bytes


def to_linear(pixels: Values) -> Values:
    v = pixels / 255
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def to_srgb(light: Values) -> Values:
    v = np.clip(light, 0, 1)
    return np.asarray(255 * np.where(v <= 0.0031308, v * 12.92, 1.055 * v ** (1 / 2.4) - 0.055))


def grey(photo: Values) -> Values:
    return np.repeat(photo @ [[0.299], [0.587], [0.114]], 3, axis=2)


def resized(pixels: Values, side: int, resample: int = Image.Resampling.BICUBIC) -> Values:
    return np.asarray(Image.fromarray(to_bytes(pixels)).resize((side, side), resample), float)


def jpeg(pixels: Values, quality: float) -> Values:
    return common.compressed(to_bytes(pixels), int(quality)).astype(float)


def convolved(photo: Values, kernel: Values) -> Values:
    return np.asarray(signal.fftconvolve(photo, kernel[..., None] / kernel.sum(), "same"))


def optical(photo: Values, kernel: Values) -> Values:
    """Blurs as a lens does: in linear light, where highlights are brighter than the file's white."""
    highlights = np.clip((photo.min(axis=2, keepdims=True) - 245) / 10, 0, 1)
    return to_srgb(convolved(to_linear(photo) * (1 + 2 * highlights), kernel))


def soft(rng: Random, photo: Values, low: float, high: float) -> Values:
    """A nearly round Gaussian blur, whose sigma is in that range."""
    sigma = rng.uniform(low, high)
    return np.asarray(ndimage.gaussian_filter(photo, (*(sigma * rng.uniform(0.85, 1.15, 2)), 0)))


def with_noise(rng: Random, pixels: Values, field: Values, low: float, high: float) -> Values:
    """Adds a random field, at a deviation in that range."""
    return np.asarray(pixels + field * rng.uniform(low, high) / field.std())


def sensor(rng: Random, pixels: Values, low: float, high: float) -> Values:
    """Noise that is a little correlated, and shared in part between the channels."""
    field = rng.normal(size=pixels.shape) + rng.normal(size=(*pixels.shape[:2], 1))
    return with_noise(rng, pixels, ndimage.gaussian_filter(field, (*[rng.uniform(0.3, 0.7)] * 2, 0)), low, high)


def shake_kernel(rng: Random, side: int) -> Values:
    """A wandering path whose centre of mass is the kernel's centre, in 8-bit steps."""
    heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.14, 400))
    path = np.cumsum([np.sin(heading), np.cos(heading)], axis=1)
    path -= path.mean(axis=1, keepdims=True)
    path *= (side // 2 - 3) / np.abs(path).max()
    edges = np.arange(side + 1) - side / 2
    kernel = ndimage.gaussian_filter(np.histogram2d(path[0], path[1], (edges, edges))[0], 0.5)
    return np.asarray(np.rint(255 * kernel / kernel.max()))


def _drawn(covers: Callable[[Values, Values], Values], side: int) -> Values:
    """A kernel from a test of points, sampled eight times a pixel."""
    y, x = (np.mgrid[: 8 * side, : 8 * side] + 0.5) / 8 - side / 2
    return np.asarray(covers(x, y).reshape(side, 8, side, 8).mean(axis=(1, 3)))


def disc_kernel(radius: float) -> Values:
    return _drawn(lambda x, y: np.hypot(x, y) < radius, 15)


def line_kernel(length: float, degrees: float) -> Values:
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return _drawn(lambda x, y: (abs(x * c - y * s) < length / 2) & (abs(x * s + y * c) < 0.5), 31)
