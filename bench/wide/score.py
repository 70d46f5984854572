"""How near a picture is to its truth."""

import numpy as np
from scipy import fft, ndimage

from .canvas import Values

LUMA = np.array([0.299, 0.587, 0.114], np.float32)
BORDER = 20  # pixels


def psnr(picture: Values, truth: Values) -> float:
    return float(10 * np.log10(255**2 / (np.mean((picture - truth.astype(np.float32)) ** 2) + 1e-3)))


def aligned_psnr(grey: Values, truth: Values) -> float:
    """Of two planes, without their border, once they fit best. A shake that was found has no known centre."""
    inner, goal = (slice(BORDER, -BORDER),) * 2, np.zeros(truth.shape, np.float32)
    goal[inner] = np.asarray(ndimage.laplace(ndimage.uniform_filter(truth, 3)))[inner]
    spectrum = fft.rfft2(grey)
    match = -fft.irfft2(fft.rfft2(goal) * spectrum.conj(), grey.shape)
    near = np.roll(match, (BORDER, BORDER), (0, 1))[: 2 * BORDER + 1, : 2 * BORDER + 1]
    y, x = np.add(np.unravel_index(near[1:-1, 1:-1].argmax(), (2 * BORDER - 1,) * 2), 1)
    shift = [
        at - BORDER + np.clip((before - after) / min(2 * (before - 2 * peak + after), -1e-9), -0.5, 0.5)
        for at, (before, peak, after) in ((y, near[y - 1 : y + 2, x]), (x, near[y, x - 1 : x + 2]))
    ]
    moved = fft.irfft2(ndimage.fourier_shift(spectrum, shift, grey.shape[1]), grey.shape)
    return max(psnr(moved[inner], truth[inner]), psnr(grey[inner], truth[inner]))


def deconvolved(grey: Values, kernel: Values) -> Values:
    """A Wiener filter's result. It stands in for `deblur`, which takes a hundred times as long."""
    gamma, caution, reach = 1.6, 0.012, len(kernel) // 2
    shape = [fft.next_fast_len(side + 4 * reach + 16, True) for side in grey.shape]
    light = np.pad((grey / 255) ** gamma, [(0, a - b) for a, b in zip(shape, grey.shape, strict=True)])
    for side, view in zip(grey.shape, (light, light.T), strict=True):  # A ramp joins each edge to the opposite one.
        view[side:] = np.linspace(view[side - 1], view[0], len(view) - side)
    response = fft.rfft2(kernel, shape)
    slope = np.add.outer(*(2 - 2 * np.cos(2 * np.pi * f) for f in (fft.fftfreq(shape[0]), fft.rfftfreq(shape[1]))))
    gain = response.conj() / (abs(response) ** 2 + np.float32(caution) * slope.astype(np.float32))
    sharp = np.roll(fft.irfft2(fft.rfft2(light) * gain, shape), (reach, kernel.shape[1] // 2), (0, 1))
    return np.asarray(255 * sharp[: len(grey), : grey.shape[1]].clip(0, 1) ** (1 / gamma))
