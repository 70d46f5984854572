"""The cases in which the task is told the damage, or reads it from the file."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..wide.canvas import Random, Values
from . import camera, wear
from .cases import Case, Sample, Sources, captured, centre

SIDE, MARGIN = 256, 16  # A blur is fed by a margin that the command never sees.
SIGMA = 1.6
_LINE = np.exp(-0.5 * (np.arange(-MARGIN, MARGIN + 1) / SIGMA) ** 2)
GAUSSIAN = np.outer(_LINE, _LINE)


def _truths(sources: Sources) -> list[Values]:
    return [centre(photo, SIDE) for photo in sources.crops("photos", SIDE + 2 * MARGIN)]


def _blurred(sources: Sources, kernel: Values) -> Iterator[tuple[Values, Values]]:
    for photo in sources.crops("photos", SIDE + 2 * MARGIN):
        yield centre(camera.convolved(photo, kernel), SIDE), centre(photo, SIDE)


def _noisy(rng: Random, pixels: Values, sigma: float) -> Values:
    return pixels + rng.normal(0, sigma, pixels.shape)


def noise(sigma: int, rng: Random, sources: Sources) -> Iterator[Sample]:
    for truth in _truths(sources):
        yield Sample(["denoise", "--noise", str(sigma)], _noisy(rng, truth, sigma), truth)


def any_noise(rng: Random, sources: Sources) -> Iterator[Sample]:
    for truth in _truths(sources):
        yield Sample(["denoise"], _noisy(rng, truth, rng.uniform(5, 35)), truth)


def gaussian(rng: Random, sources: Sources) -> Iterator[Sample]:
    for blurred, truth in _blurred(sources, GAUSSIAN):
        yield Sample(["deblur", "--gaussian", str(SIGMA), "--noise", "2.55"], _noisy(rng, blurred, 2.55), truth)


def shake(rng: Random, sources: Sources) -> Iterator[Sample]:
    kernel = camera.shake_kernel(rng, 21)
    for blurred, truth in _blurred(sources, kernel):
        yield Sample(["deblur", "--kernel", kernel, "--noise", "6.4"], _noisy(rng, blurred, 6.4), truth)


def photons(rng: Random, sources: Sources) -> Iterator[Sample]:
    for blurred, truth in _blurred(sources, GAUSSIAN):
        counted = rng.poisson(np.maximum(blurred, 0) * 20 / 255) * 255 / 20
        yield Sample(["deblur", "--gaussian", str(SIGMA), "--photons", "20"], counted, truth)


def reduced(scale: int, _: Random, sources: Sources) -> Iterator[Sample]:
    for truth in _truths(sources):
        yield Sample(["upscale", "--scale", str(scale)], camera.resized(truth, SIDE // scale), truth)


def holes(mask_of: Callable[[Random, int], Values], rng: Random, sources: Sources) -> Iterator[Sample]:
    mask = mask_of(rng, SIDE)
    for truth in _truths(sources):
        yield Sample(["inpaint", "--mask", 255 * mask], np.where(mask[..., None], (255, 0, 255), truth), truth)


def jpeg(quality: int, _: Random, sources: Sources) -> Iterator[Sample]:
    for truth in _truths(sources):
        yield Sample(["dejpeg"], truth, truth, quality)


CASES = {
    **{f"noise{sigma}": Case(f"Noise {sigma}", partial(noise, sigma)) for sigma in (15, 25, 50)},
    "noise-auto": Case("Noise 5 to 35, not given", any_noise),
    "noise-camera": Case(
        "Camera noise, not given", captured("denoise", "camera-noise", "", "_mean"), ("camera-noise",)
    ),
    "blur-gauss": Case("Gaussian 1.6, noise 2.55", gaussian),
    "blur-shake": Case("A 21-pixel shake, noise 6.4", shake),
    "blur-photons": Case("Gaussian 1.6, 20 photons", photons),
    "up2": Case("Half size", partial(reduced, 2)),
    "up4": Case("Quarter size", partial(reduced, 4)),
    "fill-sparse": Case("Nine pixels in ten missing", partial(holes, lambda rng, side: rng.random((side, side)) < 0.9)),
    "fill-scratch": Case("Scratches and specks", partial(holes, wear.scratch_mask)),
    **{f"jpeg{quality}": Case(f"Quality {quality}", partial(jpeg, quality)) for quality in (10, 40)},
}
