"""The rounds of a deblurring, as the library runs them, so that the network learns the errors that they leave.

A round solves the data step from the last round's result, and the network then cleans that up.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from . import camera, damage, photons
from .conditioning import of_round
from .draws import between
from .noise import Noisy
from .patches import Patch
from .spectrum import Floats, bands, convolved, gaussian, octave_gains

ROUGH, GREY = 0.45, 0.16  # of deblurrings; a rough one knows neither its blur nor its noise exactly
DIM, PHOTONS = 0.25, (4, 200)  # of the others: their noise is shot noise, with so many photons at white
ROUNDS = (3, 4, 4, 4, 5)
SPREAD, MOMENTUM = 2, 0.6  # as the library has them
# The ranges of the first and the last round's sigma, over the root of the noise's.
FIRST, LAST = (1.5, 3.6), (0.28, 0.62)
POINTS = 300


class Blur(NamedTuple):
    """Where a point's light went, as x + iy in pixels; how much went to each; and a Gaussian's sigma on top."""

    places: np.ndarray
    amounts: Floats
    softness: float

    def gain(self, side: int) -> np.ndarray:
        """At each bin of a real FFT."""
        taps = np.zeros((side, side))
        for corner in (0, 1, 1j, 1 + 1j):
            tap = np.floor(self.places.real) + 1j * np.floor(self.places.imag) + corner
            share = (1 - abs((tap - self.places).real)) * (1 - abs((tap - self.places).imag))
            np.add.at(taps, (tap.imag.astype(int) % side, tap.real.astype(int) % side), share * self.amounts)
        return np.asarray(np.fft.rfft2(taps / taps.sum()) * gaussian(side, self.softness), np.complex64)

    def mistaken(self, rng: np.random.Generator) -> "Blur":
        """As an estimate of it might be."""
        by = rng.uniform(0, 1)
        places = self.places * np.exp(by * rng.normal(0, 0.05) + 1j * by * rng.normal(0, 0.03))
        amounts = self.amounts * np.exp(by * 0.3 * _drift(rng, 8))
        return Blur(places, amounts, abs(self.softness * np.exp(by * rng.normal(0, 0.12)) + by * rng.normal(0, 0.15)))


def _drift(rng: np.random.Generator, knots: int) -> Floats:
    return np.asarray(np.interp(np.linspace(0, knots - 1, POINTS), np.arange(knots), rng.normal(size=knots)))


def any_blur(rng: np.random.Generator) -> Blur:
    """Softness, missed focus, a straight streak or a shake."""
    kind, even, count = rng.random(), np.ones(POINTS), np.arange(POINTS)
    if kind < 0.2:
        return Blur(0j * even, even, between(rng, 0.7, 3))
    if kind < 0.4:  # A sunflower's seeds cover a disc evenly.
        seeds = np.sqrt((count + 0.5) / POINTS) * np.exp(2.39996j * count)
        return Blur(between(rng, 1.2, 8) * seeds, even, rng.uniform(0, 0.4))
    return shake(rng, between(rng, 2.5, 16), straight=kind < 0.55)


def shake(rng: np.random.Generator, reach: float, straight: bool = False) -> Blur:
    """A path that goes so many pixels from its centre of mass."""
    turns = rng.normal(0, 0 if straight else rng.uniform(0.04, 0.25), POINTS)
    path = np.cumsum(np.exp(1j * (rng.uniform(0, 2 * np.pi) + np.cumsum(turns))))
    amounts = np.exp((0 if straight else rng.uniform(0, 0.8)) * _drift(rng, 6))
    path -= np.average(path, weights=amounts)
    return Blur(path * reach / abs(path).max(), amounts, rng.uniform(0, 0.6))


def _periodic(patch: Floats) -> Floats:
    """A patch and its three mirror images, which repeat without a seam."""
    return np.pad(patch, ((0, len(patch)), (0, len(patch)), (0, 0)), "symmetric")


def _shot(rng: np.random.Generator, scene: Floats, blur: Blur, rough: bool, grey: bool) -> tuple[Floats, float]:
    """The blurred photo, and the sigma of the white noise that it is taken to hold."""
    side, level = len(scene), float(np.clip(np.exp(rng.normal(-3.7, 0.7)), 0.004, 0.25))
    field: Floats = rng.standard_normal((side, side, 1 if grey else 3), np.float32)
    if not rough:
        return camera.to_bytes(convolved(scene, blur.gain(side)) + level * field) / 127.5 - 1, level
    power = 1 if rng.random() < 0.7 else rng.uniform(0.6, 1.7)  # The tone curve is not known either.
    light = convolved((scene.clip(-1, 1) / 2 + 0.55) ** power, blur.mistaken(rng).gain(side))
    if rng.random() < 0.6:
        field = camera.any_noise(rng, side, grey)
        field = field / (bands(field)[:2].max() / np.sqrt(3 if grey else 1))
    photo = 2 * light.clip(0) ** (1 / power) - 1.1 + level * field
    if rng.random() < 0.6:
        quality = int(rng.integers(65, 98))
        (photo,) = damage.saved(rng, [photo], quality, 0.3)
        level = max(level, 0.7 * damage.compression_of(quality))
    return camera.to_bytes(photo) / 127.5 - 1, max(level * float(np.exp(rng.normal(0.1, 0.25))), 0.01)


def rounds(rng: np.random.Generator, clean: Patch) -> Generator[Noisy, Floats, None]:
    """Yields what the network is given in each round of one deblurring, and is sent its result."""
    rough, grey, blur, side = rng.random() < ROUGH, rng.random() < GREY, any_blur(rng), len(clean)
    if grey:
        clean = camera.in_grey(clean)
    gain, last = blur.gain(2 * side), None
    peak = between(rng, *PHOTONS) if not rough and rng.random() < DIM else 0
    if peak:
        photo, level = photons.counted(rng, convolved(_periodic(clean), gain), peak), photons.level(peak)
        if grey:
            photo = photo[..., [0, 0, 0]]
        z = convolved(photo, gaussian(2 * side, 1))
    else:
        photo, level = _shot(rng, _periodic(clean), blur, rough, grey)
        z = photo
    sigmas = np.sqrt(level) * np.geomspace(between(rng, *FIRST), between(rng, *LAST), rng.choice(ROUNDS))
    for number, sigma in enumerate(sigmas.tolist(), 1):
        doubt = (level / (SPREAD * sigma)) ** 2
        inverse = gain.conj() / (abs(gain) ** 2 + np.float32(doubt))
        move = photons.move(photo, z, gain, peak, doubt) if peak else convolved(photo - convolved(z, gain), inverse)
        x = (z + move)[:side, :side]
        description = of_round(number, sigma, level * octave_gains(inverse), not rough, peak > 0, grey)
        now = _periodic((yield Noisy(clean, x, *description)))
        z, last = now if last is None else now + MOMENTUM * (now - last), now
