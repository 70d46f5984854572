"""The noise that the prior is trained to remove. All of it is made from the clean patches."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from . import camera, damage, holes
from .conditioning import CLIPPED, ENTRIES, SIGMA_RANGE, of_compression, of_enlargement, of_holes, of_mix, of_noise
from .draws import between
from .patches import LUMA, Patch
from .spectrum import BANDS, OPPONENT, SCALES, Floats, bands

ADDITIVE = 0.465  # of all patches
CAMERA, CHROMA, GREY = 0.29, 0.012, 0.025  # of those; the rest get white noise
ENLARGING, COMPRESSION, HOLES = 0.14, 0.13, 0.1  # of the others; the rest get unknown damage
LATE, GREY_FLOW = 0.35, 0.07  # of the patches for a plain flow map
UNDAMAGED = 0.4  # of the finer head's patches
GREY_CAMERA = 0.3  # of camera patches
CLIPPING = 0.5  # files clip their noise; the solvers' iterates do not
# A photo's noise is estimated, and varies across it, so the network must look for itself too.
LEVEL_ERROR, BAND_ERROR, SOFTNESS_ERROR = 0.3, 0.15, 0.15  # deviations of the logarithm of the estimate
UNDERSTATEMENT = 0.15  # of that logarithm: noise is read where it is quietest, in the flat parts
MARGINS = 0.06  # of camera patches: a quiet margin says nothing of the noise beside it
FALSE_ALARMS = 0.05  # of camera patches: described as having noise that is only their own texture


class Noisy(NamedTuple):
    """A clean patch, the same with noise, and the description of that noise for the network."""

    clean: Patch
    noisy: Floats
    sigma: float
    conditioning: Floats


Spoiler = Callable[[np.random.Generator, Patch], Noisy]


def white(rng: np.random.Generator, clean: Patch, sigma: float) -> Noisy:
    """Independent Gaussian noise, as the paper has it."""
    noisy = clean + sigma * rng.standard_normal(clean.shape, np.float32)
    return Noisy(clean, noisy, sigma, np.zeros(ENTRIES))


def uniform_time(rng: np.random.Generator, clean: Patch) -> Noisy:
    """White noise at a time s drawn uniformly, for the paper's recipe."""
    s = rng.uniform(1e-4, 1)
    return white(rng, clean, (1 - s) / s)


def any_time(rng: np.random.Generator, clean: Patch) -> Noisy:
    """What Algorithm 1 meets: white noise at any time, in grey too. Its last steps count most, and are drawn more."""
    s = rng.uniform(1e-4, 1)
    sigma = between(rng, SIGMA_RANGE[0], 0.5) if rng.random() < LATE else (1 - s) / s
    if rng.random() < GREY_FLOW:  # The library repeats a grey picture's one channel, noise and all.
        clean = camera.in_grey(clean)
        return Noisy(clean, clean + sigma * rng.standard_normal((*clean.shape[:2], 1)), sigma, np.zeros(ENTRIES))
    return white(rng, clean, sigma)


def mixed(rng: np.random.Generator, clean: Patch) -> Noisy:
    """Every kind, for one network that serves every task."""
    return additive(rng, clean) if rng.random() < ADDITIVE else lossy(rng, clean)


def lossy(rng: np.random.Generator, clean: Patch) -> Noisy:
    """The kinds that take something from the photo."""
    kind = rng.random()
    if kind < HOLES:
        return _holed(rng, clean)
    if kind < HOLES + ENLARGING:
        return _enlarged(rng, clean, int(rng.choice([2, 2, 2, 2, 3, 4, 4])))
    if kind < HOLES + ENLARGING + COMPRESSION:
        return _compressed(rng, clean)
    return _unknown(rng, clean, int(rng.choice([1, 2, 3], p=[0.62, 0.34, 0.04])))


def quartered(rng: np.random.Generator, clean: Patch) -> Noisy:
    """A patch that was reduced to a quarter, and enlarged to a half. The network's finer head does the rest."""
    if rng.random() < UNDAMAGED:
        half = camera.resized(_reduced(clean, 4).transpose(1, 2, 0), len(clean) // 2, Image.Resampling.BICUBIC)
        return Noisy(clean, half, *of_enlargement(2, finer=True))
    return _unknown(rng, clean, 4, to=2)


def additive(rng: np.random.Generator, clean: Patch) -> Noisy:
    """The kinds that are independent of the photo, and so have a flow in the paper's sense."""
    kind = rng.random()
    if kind < CAMERA:
        return _camera(rng, clean)
    sigma = _level(rng)
    if kind < CAMERA + CHROMA:
        noise = sigma * _chroma(rng, len(clean))
        return Noisy(clean, clean + noise, *of_noise(bands(noise)))
    if kind < CAMERA + CHROMA + GREY:
        clean = np.repeat(clean.mean(axis=2, keepdims=True), 3, axis=2)
        noisy = clean + sigma / np.sqrt(3) * rng.standard_normal((*clean.shape[:2], 1))
        sample = Noisy(clean, noisy, *of_noise(np.repeat([sigma, 0], SCALES)))
    else:
        sample = white(rng, clean, sigma)
    if sigma < 0.8 and rng.random() < CLIPPING:
        return _clipped(sample)
    return sample


def _clipped(sample: Noisy) -> Noisy:
    return sample._replace(noisy=sample.noisy.clip(-1, 1), conditioning=sample.conditioning + np.eye(ENTRIES)[CLIPPED])


def _level(rng: np.random.Generator) -> float:
    """Mostly the levels of photos and of the solvers' steps, with some of the whole range."""
    if rng.random() < 0.12:
        return between(rng, *SIGMA_RANGE)
    return float(np.clip(np.exp(rng.normal(-1.75, 0.8)), *SIGMA_RANGE))


def _chroma(rng: np.random.Generator, side: int) -> Floats:
    """Noise in colour alone: what is unsure in colourising."""
    noise = rng.standard_normal((side, side, 2)) @ OPPONENT[1:]
    return np.asarray(noise - (noise @ LUMA)[..., None])


def _camera(rng: np.random.Generator, clean: Patch) -> Noisy:
    grey = rng.random() < GREY_CAMERA
    if grey:
        clean = camera.in_grey(clean)
    if rng.random() < FALSE_ALARMS:
        alarm = bands(camera.any_noise(rng, len(clean), grey))
        return _clipped(Noisy(clean, clean, *of_noise(np.minimum(alarm, bands(clean)))))
    if not grey or rng.random() < 0.5:
        clean = camera.scene(rng, clean)
    noisy, deviations = camera.shot(rng, clean, grey)
    if rng.random() < MARGINS:
        clean, noisy = camera.with_margin(rng, clean, noisy)
    return _clipped(Noisy(clean, noisy, *of_noise(_misread(rng, deviations))))


def _misread(rng: np.random.Generator, deviations: Floats) -> Floats:
    return np.asarray(deviations * np.exp(rng.normal(0, BAND_ERROR, BANDS) - rng.normal(UNDERSTATEMENT, LEVEL_ERROR)))


def misjudged(rng: np.random.Generator, true: damage.Damage) -> damage.Damage:
    """The damage as an estimator would report it."""
    return damage.Damage(
        _misread(rng, true.bands) + rng.exponential(0.004) * (rng.random() < 0.3) * (true.bands[0] == 0),
        max(true.softness * np.exp(rng.normal(0, SOFTNESS_ERROR)) + rng.normal(0, 0.1), 0),
        max(true.compression * np.exp(rng.normal(0, BAND_ERROR)) + rng.normal(0, 0.004), 0),
    )


def _unknown(rng: np.random.Generator, clean: Patch, scale: int, to: int | None = None) -> Noisy:
    """Damage of every kind at once, reduced by `scale` and enlarged by `to`. It is described only roughly."""
    if rng.random() < 0.15:
        clean = camera.scene(rng, clean)
    side, to = len(clean), to or scale
    padded, before = _whole_cells(rng, clean, scale)
    photo, padded, true = damage.damaged(rng, padded, scale)
    if to > 1:
        photo = camera.resized(photo, len(photo) * to, Image.Resampling.BICUBIC)
    estimate = misjudged(rng, true)
    inner = slice(before, before + side * to // scale)
    # Every photo here has been through 8 bits. So no network has seen what the library sends for floats beyond white.
    description = of_mix(estimate, to, clipped=True, finer=to < scale)
    return Noisy(padded[before : before + side, before : before + side], photo[inner, inner], *description)


def _whole_cells(rng: np.random.Generator, clean: Patch, scale: int) -> tuple[Patch, int]:
    """The patch, padded to a multiple of `scale`, and where it starts."""
    before = int(rng.integers(3)) if scale == 3 else 0  # thirds fall on the network's grid in every way
    padding = (before, -(len(clean) + before) % scale)
    return np.pad(clean, (padding, padding, (0, 0)), "symmetric"), before


def _enlarged(rng: np.random.Generator, clean: Patch, scale: int) -> Noisy:
    """Reduce to 8 bits, and enlarge as the solver does: bicubically, then true to the reduction."""
    padded, before = _whole_cells(rng, clean, scale)
    down, up, inverse = _resamplers(len(padded), scale)
    small = _reduced(padded, scale)
    large = up @ small @ up.T
    large += inverse @ (small - down @ large @ down.T) @ inverse.T
    inner = slice(before, before + len(clean))
    return Noisy(clean, large[:, inner, inner].transpose(1, 2, 0), *of_enlargement(scale))


def _reduced(patch: Patch, scale: int) -> Floats:
    """Bicubically, in 8 bits, with the channels first."""
    down = _resamplers(len(patch), scale)[0]
    return np.asarray(np.rint(((down @ patch.transpose(2, 0, 1) @ down.T).clip(-1, 1) + 1) * 127.5) / 127.5 - 1)


@cache
def _resamplers(side: int, scale: int) -> tuple[Floats, Floats, Floats]:
    """Matrices for one axis: Pillow's bicubic down and up, and the pseudo-inverse of down."""

    def matrix(size: int, to: int) -> Floats:
        return np.asarray(Image.fromarray(np.eye(size, dtype=np.float32)).resize((size, to), Image.Resampling.BICUBIC))

    down = matrix(side, side // scale)
    return down, matrix(side // scale, side), np.linalg.pinv(down)


def _compressed(rng: np.random.Generator, clean: Patch) -> Noisy:
    quality = int(5 + 90 * rng.random() ** 1.8)
    (noisy,) = damage.saved(rng, [clean], quality, 0.3)
    return Noisy(clean, noisy, *of_compression(damage.compression_of(quality)))


def _holed(rng: np.random.Generator, clean: Patch) -> Noisy:
    if rng.random() < GREY_CAMERA:  # as most old prints are
        clean = camera.in_grey(clean)
    filled = holes.shown(clean, holes.any_mask(rng, len(clean)), rng.choice([-1, 1]))
    return Noisy(clean, filled, *of_holes())
