"""How a result is compared with its truth, beyond PSNR and LPIPS."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import ndimage

from ..wide.canvas import Values

BORDER, REACH = 24, 12  # pixels that aligning leaves out, and by which it may move a picture


def _log_contrasts(image: Values) -> Iterator[Values]:
    grey = image.mean(axis=2)
    for _ in range(2):
        smooth = ndimage.uniform_filter(grey, 3)
        energy = ndimage.uniform_filter((grey - smooth) ** 2, 5)
        yield np.sort(0.5 * np.log(np.maximum(energy, 0) + 0.09), axis=None)
        grey = smooth[::2, ::2]


def texture(image: Values, truth: Values) -> float:
    """The Wasserstein distance between their distributions of log local contrast, in two bands."""
    bands = zip(_log_contrasts(image), _log_contrasts(truth), strict=True)
    return float(np.mean([np.abs(ours - true).mean() for ours, true in bands]))


def aligned(image: Values, truth: Values) -> tuple[Values, Values]:
    """Both without their border, the image moved to fit best, to a quarter of a pixel."""
    inner = (slice(BORDER, -BORDER),) * 2
    grey, goal = image.mean(axis=2), truth.mean(axis=2)[inner]
    whole = product(range(-REACH, REACH + 1), repeat=2)
    best = np.array(min(whole, key=lambda by: np.mean((np.roll(grey, by, (0, 1))[inner] - goal)[::2, ::2] ** 2)))
    for step in (0.5, 0.25):
        near = [best + by for by in product((-step, 0, step), repeat=2)]
        best = min(near, key=lambda by: np.mean((ndimage.shift(grey, by)[inner] - goal) ** 2))
    moved = np.dstack([ndimage.shift(plane, best) for plane in image.transpose(2, 0, 1)])
    return np.clip(moved[inner], 0, 255), truth[inner]
