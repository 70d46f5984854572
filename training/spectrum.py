"""Measuring and shaping the spectrum of square fields of noise, in luma and chroma."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]

SCALES = 3
BANDS = 2 * SCALES
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])


def bands(noise: Floats) -> Floats:
    """Measure the six deviations of an [H, W, 3] field."""
    power = np.abs(np.fft.fft2(noise @ OPPONENT.T, axes=(0, 1), norm="ortho")) ** 2
    line = np.abs(np.fft.fftfreq(len(noise)))
    frequency = np.maximum(line[:, None], line)
    edges = [1, 1 / 4, 1 / 8, 1 / 16]
    table = np.array([power[(low <= frequency) & (frequency < high)].mean(axis=0) for high, low in pairwise(edges)])
    return np.asarray(np.sqrt(np.concatenate([table[:, 0], table[:, 1:].mean(axis=1)])))


def gaussian(side: int, sigma: float) -> Floats:
    """A Gaussian blur's gain at each bin of a real FFT."""
    radius = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    return np.asarray(np.exp(-2 * (np.pi * sigma * radius) ** 2))


def filtered(field: Floats, gains: list[Floats]) -> Floats:
    """Filter white opponent planes [3, H, W], and return RGB [H, W, 3]."""
    planes = np.fft.irfft2(np.fft.rfft2(field) * np.stack(gains), field.shape[1:])
    return np.asarray(planes.transpose(1, 2, 0) @ OPPONENT)
