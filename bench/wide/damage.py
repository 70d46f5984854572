"""What happens to pictures. Each damage gives the picture, and how much of each fault it now has."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image
from scipy import ndimage

from .canvas import GAMMA, Random, Values, between, blurred, disc, to_bytes

MARGIN = 16  # pixels that are cut off afterwards; a multiple of JPEG's blocks


@dataclass(frozen=True)
class Faults:
    noise: float = 0  # a deviation, on the 0-255 scale
    blur: float = 0  # the sigma of a Gaussian as wide, in pixels
    quality: int = 100  # JPEG's
    period: float = 0  # a screen's, in pixels


Damaged = tuple[Values, Faults]


def _grainy(rng: Random, picture: Values, deviation: float) -> Values:
    """White noise, or a camera's or a film's: correlated, and shared between the channels."""
    grey = np.array_equal(picture[..., 0], picture[..., 2])
    field = rng.standard_normal((*picture.shape[:2], 1 if grey else 3), np.float32)
    if rng.random() < 0.7:
        field += between(rng, 0.3, 5) * rng.standard_normal((*picture.shape[:2], 1), np.float32)
        field = ndimage.gaussian_filter(field, (*[between(rng, 0.3, 1.2)] * 2, 0))
    if rng.random() < 0.3:
        field *= np.sqrt(0.2 + picture.mean(axis=2, keepdims=True) / 255)
    return np.asarray(picture + field * deviation / field.std())


def _saved(picture: Values, quality: int) -> Values:
    file = io.BytesIO()
    Image.fromarray(to_bytes(picture)).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file), np.float32)


def noise(rng: Random, picture: Values) -> Damaged:
    deviation, quality = between(rng, 2.5, 30), int(rng.choice([100, 100, 95, 85]))
    picture = _grainy(rng, picture, deviation)
    return picture if quality == 100 else _saved(picture, quality), Faults(noise=deviation, quality=quality)


def jpeg(rng: Random, picture: Values) -> Damaged:
    """A third are cropped afterwards, which moves the grid."""
    quality, shift = int(rng.integers(10, 89)), rng.integers(8, size=2) * (rng.random() < 0.33)
    return np.roll(_saved(np.roll(picture, shift, (0, 1)), quality), -shift, (0, 1)), Faults(quality=quality)


def soft(rng: Random, picture: Values) -> Damaged:
    sigma, deviation = between(rng, 0.7, 2.5), rng.uniform(0, 2)
    picture = ndimage.gaussian_filter(picture, (*sigma * rng.uniform(0.9, 1.1, 2), 0))
    return _grainy(rng, picture, deviation), Faults(noise=deviation, blur=sigma)


def mixed(rng: Random, picture: Values) -> Damaged:
    picture, faults = soft(rng, picture)
    deviation, quality = between(rng, 2, 10), int(rng.integers(50, 92))
    return _saved(_grainy(rng, picture, deviation), quality), replace(faults, noise=deviation, quality=quality)


def enlarged(rng: Random, picture: Values) -> Damaged:
    """A small copy, perhaps noisy and compressed, brought back to this size."""
    zoom, side, quality = between(rng, 2.2, 9), len(picture), int(rng.choice([100, 95, 90]))
    small = Image.fromarray(to_bytes(picture)).resize((round(side / zoom),) * 2, Image.Resampling.LANCZOS)
    shot = _saved(_grainy(rng, np.asarray(small, np.float32), rng.uniform(0, 5)), int(rng.integers(70, 100)))
    kind = Image.Resampling.BILINEAR if rng.random() < 0.6 else Image.Resampling.BICUBIC
    picture = np.asarray(Image.fromarray(to_bytes(shot)).resize((side, side), kind), np.float32)
    return picture if quality == 100 else _saved(picture, quality), Faults(blur=0.4 * zoom, quality=quality)


def _shot(rng: Random, picture: Values, kernel: Values) -> Damaged:
    """Blurs as a lens does, or at times as an editor does, and adds a camera's faint noise and JPEG."""
    deviation, quality = between(rng, 0.7, 4), int(rng.choice([100, 95, 90, 80]))
    picture = _grainy(rng, blurred(picture, kernel, GAMMA if rng.random() < 0.75 else 1), deviation)
    squares = ((np.indices(kernel.shape) - len(kernel) // 2) ** 2).sum(axis=0)
    faults = Faults(noise=deviation, blur=float(np.average(squares, weights=kernel) / 2) ** 0.5, quality=quality)
    return picture if quality == 100 else _saved(picture, quality), faults


def traced(path: Values) -> Values:
    """The kernel of a path [2, N], with its centre of mass in the middle."""
    path = path - path.mean(axis=1, keepdims=True)
    edges = np.arange(-int(abs(path).max()) - 3, int(abs(path).max()) + 5) - 0.5
    return np.asarray(ndimage.gaussian_filter(np.histogram2d(path[0], path[1], (edges, edges))[0], 0.45))


def shake(rng: Random, picture: Values) -> Damaged:
    heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, between(rng, 0.03, 0.2), 500))
    speed = np.exp(np.cumsum(rng.normal(0, 0.03, 500)))
    path = np.cumsum([speed * np.sin(heading), speed * np.cos(heading)], axis=1)
    return _shot(rng, picture, traced(path * between(rng, 7, len(picture) / 8) / np.ptp(path, axis=1).max()))


def streak(rng: Random, picture: Values) -> Damaged:
    length, angle = between(rng, 7, len(picture) / 10), rng.uniform(0, np.pi)
    return _shot(rng, picture, traced(np.outer([np.sin(-angle), np.cos(angle)], np.linspace(0, length, 500))))


def defocus(rng: Random, picture: Values) -> Damaged:
    return _shot(rng, picture, disc(between(rng, 2, 8)))


def screen(rng: Random, picture: Values) -> Damaged:
    """A halftone of dots or lines, as a scanner sees it; or the weave of a paper."""
    period, turn = between(rng, 3, 14), rng.choice([0, np.pi / 4, rng.uniform(0, np.pi)])
    y, x = np.mgrid[: 2 * len(picture), : 2 * len(picture)].astype(np.float32) * np.float32(np.pi / period)
    lines = rng.random() < 0.1

    def waves(degrees: float) -> Values:
        c, s = np.float32(np.cos(turn + np.radians(degrees))), np.float32(np.sin(turn + np.radians(degrees)))
        return np.asarray(np.cos(x * c + y * s) * (1 + lines) + np.cos(y * c - x * s) * (not lines))

    if rng.random() < 0.3:
        picture = picture + between(rng, 2, 12) * waves(0)[::2, ::2, None]
    else:
        angles = (0, 0, 0) if np.array_equal(picture[..., 0], picture[..., 2]) or rng.random() < 0.2 else (15, 75, 0)
        inked = picture.repeat(2, 0).repeat(2, 1) > 127.5 + 63 * np.dstack([waves(angle) for angle in angles])
        dots = inked.reshape(len(picture), 2, -1, 2, 3).mean((1, 3), np.float32)
        picture = 255 * ndimage.gaussian_filter(dots, (*[rng.uniform(0.3, 0.2 * period)] * 2, 0))
    return _grainy(rng, picture, 2), Faults(noise=2, period=period)


DAMAGES: dict[str, Callable[[Random, Values], Damaged]] = {
    "none": lambda _, picture: (picture, Faults()),
    **{damage.__name__: damage for damage in (noise, jpeg, soft, mixed, enlarged, shake, streak, defocus, screen)},
}
