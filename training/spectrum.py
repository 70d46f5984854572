"""Measuring and shaping the spectrum of square fields of noise, in luma and chroma."""

from functools import cache
from itertools import pairwise

import numpy as np
import torch
from numpy.typing import NDArray

Floats = NDArray[np.floating]

SCALES = 3
BANDS = 2 * SCALES
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])


def bands(noise: Floats) -> Floats:
    """Measure the six deviations of an [H, W, 3] field."""
    planes = np.tensordot(OPPONENT, noise, (1, 2)).astype(np.float32)
    table = (np.abs(np.fft.rfft2(planes, norm="ortho")) ** 2).reshape(3, -1) @ _octaves(len(noise))
    return np.asarray(np.sqrt(np.concatenate([table[0], table[1:].mean(axis=0)])))


def octave_gains(gain: np.ndarray) -> Floats:
    """A filter's root mean square gain in each octave, given its gain at each bin of a real FFT."""
    return np.asarray(np.sqrt((np.abs(gain) ** 2).ravel() @ _octaves(len(gain))))


@cache
def _octaves(side: int) -> Floats:
    """Each bin's share in the mean of each octave. Most bins of a real FFT stand for two."""
    across = np.fft.rfftfreq(side)
    frequency = np.maximum(np.abs(np.fft.fftfreq(side))[:, None], across)
    counts = np.where((across == 0) | (across == 0.5), 1, 2)
    edges = pairwise([1, 1 / 4, 1 / 8, 1 / 16])
    shares = np.column_stack([(((low <= frequency) & (frequency < high)) * counts).ravel() for high, low in edges])
    return np.asarray(shares / shares.sum(axis=0))


def gaussian(side: int, sigma: float) -> Floats:
    """A Gaussian blur's gain at each bin of a real FFT."""
    down, across = (np.exp(-2 * (np.pi * sigma * line) ** 2) for line in (np.fft.fftfreq(side), np.fft.rfftfreq(side)))
    return np.outer(down, across)


def filtered(field: Floats, gains: list[Floats]) -> Floats:
    """Filter white opponent planes [3, H, W], and return RGB [H, W, 3]."""
    planes = np.fft.irfft2(np.fft.rfft2(field) * np.stack(gains, dtype=np.float32), field.shape[1:])
    return np.asarray(planes.transpose(1, 2, 0) @ OPPONENT)


def convolved(picture: Floats, gain: np.ndarray) -> Floats:
    """A picture that repeats at its edges, times a gain at each bin of its real FFT."""
    planes = torch.fft.rfft2(torch.tensor(picture, dtype=torch.float32).permute(2, 0, 1))
    return np.asarray(torch.fft.irfft2(planes * torch.from_numpy(gain), picture.shape[:2]).permute(1, 2, 0))
