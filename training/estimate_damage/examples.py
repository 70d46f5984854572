"""Made-up photos for the estimator to read. Each is a mosaic of one photo's parts, damaged as a whole."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .. import camera, damage, drawings
from ..draws import between
from ..patches import Patch, Patches
from ..photos import Pixels
from ..spectrum import BANDS, SCALES, Floats, bands
from .network import SIDE

ACROSS, RIM = 4, 8  # cells along a mosaic's side, and the pixels around each patch that the seams may spoil
CELL = SIDE + 2 * RIM
CANDIDATES = 64
CLEAN, WHITE, CAMERA = 0.16, 0.07, 0.17  # shares of the examples; the rest have mixed damage
REDUCED = 0.35  # of those with mixed damage: made smaller, as for the web, which leaves only a faint softness
THUMBNAILS = 0.15  # of all: so small that texture fills even the flattest parts
DRAWN, ENLARGED, TINTED, FRAMED = 0.08, 0.15, 0.05, 0.15  # shares too, each drawn independently


class Mosaics(Patches):
    """Draws mosaics. Their cells are chosen as the library chooses patches: most are among the flattest or busiest."""

    def __init__(self, photos: list[Pixels], scale: int, zoom: float) -> None:
        """They are `scale` times as long as the estimator's, and show photos that were enlarged by `zoom`."""
        super().__init__(photos, ACROSS * CELL * scale)
        self.zoom = zoom

    def _choose(self, rng: np.random.Generator) -> Pixels:
        if rng.random() < DRAWN:
            return drawings.drawing(rng, self.side)
        photo = self.photos[rng.integers(len(self.photos))]
        cell = min(round(self.side / ACROSS / self.zoom), *photo.shape[:2])
        reach = np.minimum(photo.shape[:2], round(cell * np.exp(rng.uniform(0.45, 4)))) - cell  # a part, or all
        corners = rng.integers(photo.shape[:2] - reach - cell + 1) + rng.integers(reach + 1, size=(CANDIDATES, 2))
        cells = np.array([photo[top : top + cell, left : left + cell] for top, left in corners])
        coarse = cells[:, cell // 6 : -cell // 6 : 2, cell // 6 : -cell // 6 : 2, 1].astype(np.int16)
        order = sum(np.abs(np.diff(coarse, axis=axis)).sum((1, 2)) for axis in (1, 2)).argsort()  # type: ignore[union-attr]
        ranks = (1 - np.cos(np.pi * (np.arange(ACROSS**2) + 0.5) / ACROSS**2)) / 2
        chosen = cells[order[rng.permutation((ranks * CANDIDATES).astype(int))]]
        mosaic = np.hstack([np.vstack(column) for column in chosen.reshape(ACROSS, ACROSS, cell, cell, 3)])
        return np.asarray(Image.fromarray(mosaic).resize((self.side, self.side), Image.Resampling.BICUBIC))


def example(rng: np.random.Generator, photos: list[Pixels]) -> tuple[Pixels, NDArray[np.float32]]:
    """Patches [N, SIDE, SIDE, 3], and their bands, softness and compression. NaN stands for not known."""
    if rng.random() < THUMBNAILS:
        return _cut(rng, *_thumbnail(rng, photos))
    kind = rng.random()
    is_shot = CLEAN + WHITE <= kind < CLEAN + WHITE + CAMERA
    # A good photo at a camera's full size is softer than these reduced ones, and that is no fault.
    zoom = rng.uniform(1.1, 2.2 if is_shot else 1.6) if rng.random() < (camera.SOFT if is_shot else ENLARGED) else 1
    scale = 2 if kind > 1 - REDUCED * (1 - CLEAN - WHITE - CAMERA) else 1
    clean, grey = Mosaics(photos, scale, zoom).draw(rng), rng.random() < 0.12
    if rng.random() < TINTED:  # lit in one colour
        clean = ((clean + 1) * rng.permutation([1, rng.random() ** 2, rng.random() ** 4]) - 1).astype(np.float32)
    elif rng.random() < 0.15:
        clean = (clean + 1) * rng.uniform(0.25, 0.8) - 1
    if grey:
        clean = camera.in_grey(clean)
    if kind < CLEAN:
        photo, truth = clean, damage.Damage(np.zeros(BANDS), 0, 0)
    elif kind < CLEAN + WHITE:
        photo, truth = _white(rng, clean, grey)
    elif is_shot:
        photo, deviations = camera.shot(rng, clean, grey)
        truth = damage.Damage(deviations, np.nan, np.nan)
    else:
        photo, _, truth = damage.damaged(rng, clean, scale, grey)
    return _cut(rng, photo, truth, grey)


def _cut(
    rng: np.random.Generator, photo: Floats, truth: damage.Damage, grey: bool
) -> tuple[Pixels, NDArray[np.float32]]:
    cells = photo.reshape(ACROSS, CELL, ACROSS, CELL, 3).swapaxes(1, 2).reshape(-1, CELL, CELL, 3)
    patches = cells[:, RIM:-RIM, RIM:-RIM].copy()
    if rng.random() < FRAMED:
        _frame(rng, patches, grey)
    return camera.to_bytes(patches), np.array([*truth.bands, truth.softness, truth.compression], np.float32)


def _thumbnail(rng: np.random.Generator, photos: list[Pixels]) -> tuple[Floats, damage.Damage, bool]:
    """The busiest of a few photos, much reduced. It is crisp, mostly compressed, and at times noisy."""

    def least_detail(photo: Pixels) -> float:
        return float(np.quantile(np.abs(np.diff(photo[::16, ::4, 1].astype(np.int16))), 0.3))

    chosen = max((photos[i] for i in rng.integers(len(photos), size=rng.integers(1, 10))), key=least_detail)
    image, zoom = Image.fromarray(chosen), max(between(rng, 0.15, 0.7), 1.5 * CELL / min(chosen.shape[:2]))
    small = np.asarray(image.resize((round(zoom * image.width), round(zoom * image.height)), Image.Resampling.LANCZOS))
    photo: Floats = Mosaics([small], 1, 1).draw(rng)
    if grey := rng.random() < 0.12:
        photo = camera.in_grey(photo)
    noise = camera.any_noise(rng, len(photo), grey) * (rng.random() < 0.35)
    photo, compression = photo + noise, 0.0
    if rng.random() < 0.7:
        quality = int(rng.integers(55, 96))
        (photo, noise), compression = damage.saved(rng, [photo, noise], quality, 0.15), damage.compression_of(quality)
    return photo, damage.Damage(bands(noise) if noise.std() > 1e-4 else np.zeros(BANDS), 0, compression), grey


def _white(rng: np.random.Generator, clean: Patch, grey: bool) -> tuple[Floats, damage.Damage]:
    sigma = min(np.exp(rng.normal(-2.3, 0.9)), 0.9)
    noise = sigma * rng.standard_normal((*clean.shape[:2], 1 if grey else 3), np.float32)
    return clean + noise, damage.Damage(np.repeat([sigma * 3**0.5, 0] if grey else [sigma, sigma], SCALES), 0, 0)


def _frame(rng: np.random.Generator, patches: Floats, grey: bool) -> None:
    """Cover some patches, wholly or in part, with a paper margin or bars. Those say nothing of the photo."""
    level = rng.choice([rng.uniform(0.6, 1), rng.uniform(-1, -0.7), rng.uniform(-1, 1)], p=[0.5, 0.35, 0.15])
    colour, channels = level + rng.normal(0, 0.04, 3) * (not grey), 1 if grey or rng.random() < 0.5 else 3
    sigma = rng.uniform(0, 0.018) * (rng.random() < 0.75)
    for patch in patches[: rng.integers(2, 11)]:
        part = np.rot90(patch, int(rng.integers(4)))[: int(rng.integers(4, 2 * SIDE))]
        part[:] = colour + sigma * rng.standard_normal((*part.shape[:2], channels))


def examples(photos: list[Pixels], count: int, seed: int) -> tuple[Pixels, NDArray[np.float32]]:
    """Many examples, stacked."""
    rng = np.random.default_rng(seed)
    patches, truths = zip(*(example(rng, photos) for _ in range(count)), strict=True)
    return np.array(patches), np.array(truths)
