"""Batches of aligned faces. Each is damaged in its photo, and then cut out, as the library finds it."""

from collections import Counter
from collections.abc import Callable, Generator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from torch import nn

from .. import camera, damage, holes, noise, photos
from ..batches import stacked
from ..conditioning import of_face, of_holes
from ..draws import between
from ..losses import Batch
from ..noise import Noisy
from ..patches import LUMA, Patch
from ..photos import Pixels
from ..spectrum import Floats
from .frames import SIDE, SPAN, TEMPLATE, Bend, Finder, Frame, Points, cut, grid_of

FACES = "faces"  # the value of --noise
EVENING = (
    1 / 3
)  # A collection's share is its size to this power, so that a few photographs hold up to many synthetic faces.
HOLED, GREY, TONED = 0.12, 0.33, 0.4  # shares of the faces; the last is of the grey ones
REDUCTIONS = (0.3, 0.13, 0.12, 0.19, 0.15, 0.06, 0.03, 0.02)  # the shares that are reduced by 1, 2 and so on
BLURS = {
    1: (1.3, 4.8),
    2: (0.5, 2.2),
}  # by reduction, in the photo's pixels; the smaller faces are blurred as any photo is
SHIFT_ERROR, FRAME_ERROR = 0.035, 0.05  # the detector's: in distances between the eyes, and in log size and radians
SOFTNESS_ERROR = 0.15  # beyond the estimator's own, since it reads the whole photo and not the face
MOST_NOISE = 0.9  # in any band, times the reduction
TRUTH_SHARP_BELOW = 1.4  # Portraits are soft enough to be reduced by this much as they are.
# A long run would learn so few faces by heart. So each is bent, and parts of other photos take a share of the places.
STRETCH, WARP, WAVES = 0.04, 0.012, 6  # the warp is each wave's, in distances between the eyes
SCENES = 0.15


class Face(NamedTuple):
    pixels: Pixels
    frame: Frame
    collection: str  # its file's name, up to the first hyphen


def load(folder: Path, held_out: bool) -> list[Face]:
    """The square portraits in which a face is found."""
    finder, faces = Finder(), []
    for path in photos.find(folder, held_out):
        pixels = photos.read(path)
        if pixels.shape[0] == pixels.shape[1] and (frame := finder.frame(pixels)):
            faces.append(Face(pixels, frame, path.name.partition("-")[0]))
    if not faces:
        raise ValueError(f"no faces in {folder}: each picture must be a square, with a face in its middle")
    return faces


def _varied(rng: np.random.Generator, face: Face, multiple: int) -> tuple[Patch, Frame]:
    """The portrait in another light, perhaps mirrored and smaller, with a side that is a multiple."""
    pixels, (middle, eyes) = face.pixels, face.frame
    if rng.random() < 0.5:
        pixels, middle, eyes = pixels[:, ::-1], len(pixels) - middle.conjugate(), eyes.conjugate()
    if abs(eyes) > 68 and rng.random() < 0.5:
        side = round(len(pixels) * rng.uniform(0.72, 0.95))
        middle, eyes = middle * side / len(pixels), eyes * side / len(pixels)
        pixels = np.asarray(Image.fromarray(pixels).resize((side, side), Image.Resampling.LANCZOS))
    side = len(pixels) // multiple * multiple
    curves = (np.arange(256)[:, None] / 255) ** np.exp(rng.normal(-0.08, 0.22) + rng.normal(0, 0.05, 3))
    black = rng.uniform(0, 0.2) * (rng.random() < 0.3)
    curves = black + (curves * np.exp(rng.normal(0, 0.12))) * (1 - black)
    patch = curves.astype(np.float32)[pixels[:side, :side], np.arange(3)]
    luma = (patch @ LUMA)[..., None]
    patch = luma + (patch - luma) * np.float32(rng.uniform(0.6, 1.2))
    return np.asarray(patch.clip(0, 1) * 2 - 1, np.float32), Frame(middle, eyes)


def _misplaced(rng: np.random.Generator, frame: Frame) -> Frame:
    shift, error = complex(*rng.normal(0, SHIFT_ERROR, 2)), complex(*rng.normal(0, FRAME_ERROR, 2))
    return Frame(frame.middle + shift * frame.eyes, frame.eyes * complex(np.exp(error)))


def _bend(rng: np.random.Generator) -> Bend:
    """Makes a face longer or wider, and moves its features a little: it is then someone else's."""
    stretch, phases = rng.normal(0, STRETCH), rng.uniform(0, 2 * np.pi, WAVES)
    shifts, turns = (rng.normal(0, size, (WAVES, 2)) @ [1, 1j] for size in (WARP, 2))

    def bend(points: Points) -> Points:
        waves = np.cos(((points[..., None] * turns).real + phases).astype(np.float32))
        return np.asarray(points + stretch * points.conj() + waves @ shifts.real + 1j * (waves @ shifts.imag))

    return bend


def _scene(rng: np.random.Generator, photo: Pixels) -> Face:
    """A square of any photo, framed as if it were a portrait."""
    side = min(int(rng.integers(224, 289)), *photo.shape[:2])
    top, left = (rng.integers(n - side + 1) for n in photo.shape[:2])
    return Face(photo[top : top + side, left : left + side], Frame(side / 2 * (1 + 1j), side / 3.6), "")


def _holes(rng: np.random.Generator) -> Floats:
    """Marks anywhere, and mostly a hole at an eye or the mouth, where a face differs most from any other photo."""
    away = np.abs(grid_of(SIDE) - rng.choice(TEMPLATE) - complex(*rng.normal(0, 0.08, 2)))
    return np.asarray(np.maximum(holes.marks(rng, SIDE), away < rng.uniform(0.05, 0.38)))


def _damaged(rng: np.random.Generator, clean: Patch, scale: int, grey: bool) -> damage.Damaged:
    """Damage that leaves a face which the detector could still find."""
    while True:
        result = damage.damaged(rng, clean, scale, grey, between(rng, *BLURS[scale]) if scale in BLURS else 0)
        if result.damage.bands.max() * scale < MOST_NOISE:
            return result


def lesson(rng: np.random.Generator, face: Face) -> Noisy:
    """One damaged face, and the truth at twice its size."""
    holed, grey = rng.random() < HOLED, rng.random() < GREY
    scale = 1 if holed else 1 + int(rng.choice(len(REDUCTIONS), p=REDUCTIONS))
    clean, frame = _varied(rng, face, scale)
    frame, bend = _misplaced(rng, frame), _bend(rng)
    if holed:
        clean = camera.in_grey(clean) if grey else clean
        photo, description = clean + camera.any_noise(rng, len(clean), grey) * rng.uniform(0, 0.3), of_holes(finer=True)
    else:
        photo, clean, true = _damaged(rng, clean, scale, grey)
        true = true._replace(softness=true.softness * np.exp(rng.normal(0, SOFTNESS_ERROR)))
        description = of_face(noise.misjudged(rng, true), SIDE / SPAN * scale / abs(frame.eyes))
    truth = cut(clean, frame, 2 * SIDE, TRUTH_SHARP_BELOW, bend).clip(-1, 1).astype(np.float32)
    shown = cut(photo, Frame(frame.middle / scale, frame.eyes / scale), SIDE, bend=bend)
    if grey and rng.random() < TONED:
        ink, paper = rng.uniform(0, 1, (2, 1)) * [[0.3, 0.17, 0.05], [0.1, 0.25, 0.55]]
        truth, shown = (image * (1 - (ink + paper) / 2) + (ink - paper) / 2 for image in (truth, shown))
    if holed:
        shown = holes.shown(shown.astype(np.float32), _holes(rng), rng.choice([-1, 1]))
    return Noisy(truth, shown, *description)


def aligned(photo: Floats, frame: Frame, side: int) -> Patch:
    """An undamaged face, cut out."""
    return cut(photo, frame, side).clip(-1, 1).astype(np.float32)


def aligned_lesson(spoil: noise.Spoiler, side: int, rng: np.random.Generator, face: Face) -> Noisy:
    """For a prior of faces, as the paper has: the face is cut out first, and then damaged as any patch is."""
    clean, frame = _varied(rng, face, 1)
    return spoil(rng, aligned(clean, _misplaced(rng, frame), side))


class Lessons:
    """Makes batches from a folder's training portraits."""

    rounds, upright = 0, True

    def __init__(
        self,
        folder: Path,
        size: int,
        side: int,
        sample: Callable[[np.random.Generator, Face], Noisy],
        scenes: Path | None = None,
    ) -> None:
        self.scenes = photos.load(photos.find(scenes, held_out=False), 2 * side) if scenes else []
        self.faces, self.size, self.side, self.sample = load(folder, held_out=False), size, side, sample
        sizes = Counter(face.collection for face in self.faces)
        weights = np.array([sizes[face.collection] ** (EVENING - 1) for face in self.faces])
        self.shares = weights / weights.sum()

    def batches(self, rng: np.random.Generator, first: int = 1) -> Generator[Batch, Floats | None, None]:
        while True:
            yield stacked([self.sample(rng, self.draw(rng)) for _ in range(self.size)])

    def draw(self, rng: np.random.Generator) -> Face:
        if self.scenes and rng.random() < SCENES:
            return _scene(rng, self.scenes[rng.integers(len(self.scenes))])
        return self.faces[rng.choice(len(self.faces), p=self.shares)]

    def answers(self, net: nn.Module, batch: Batch) -> None:
        return None
