"""The cases in which the task is told nothing, or only roughly, and the damage is mixed."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from PIL.Image import Resampling
from scipy import ndimage

from ..wide.canvas import Random, Values
from . import camera, measures, wear
from .camera import grey, sensor
from .cases import Case, Maker, Sample, Sources, captured, centre

SIDE, MARGIN, FACE = 384, 32, 192
FILTERS = Resampling.BOX, Resampling.BILINEAR, Resampling.BICUBIC, Resampling.LANCZOS


def each(damage: Callable[[Random, Values], Sample], folder: str = "photos") -> Maker:
    """The damage is given each crop with its margin."""
    return lambda rng, sources: (damage(rng, photo) for photo in sources.crops(folder, SIDE + 2 * MARGIN))


def _inner(photo: Values) -> Values:
    return centre(photo, SIDE)


def _soft(rng: Random, photo: Values, low: float, high: float) -> Values:
    return _inner(camera.soft(rng, photo, low, high))


def _shot(rng: Random, photo: Values, kernel: Values) -> Values:
    return sensor(rng, _inner(camera.optical(photo, kernel)), 1, 2.5)


def _faces(image: Values, truth: Values) -> tuple[Values, Values]:
    return centre(image, FACE), centre(truth, FACE)


def web(scale: int, rng: Random, photo: Values) -> Sample:
    small = camera.resized(_soft(rng, photo, 0.1 * scale, 0.5 * scale), SIDE // scale, rng.choice(FILTERS))
    return Sample(["upscale", "--scale", str(scale)], sensor(rng, small, 0, 5), _inner(photo), rng.uniform(60, 92))


def harsh(rng: Random, photo: Values) -> Sample:
    """A noisy shot, saved twice."""
    small = camera.resized(_soft(rng, photo, 0.3, 1.2), SIDE // 2)
    saved = camera.jpeg(sensor(rng, small, 6, 22), rng.uniform(30, 90))
    return Sample(["upscale", "--scale", "2"], saved, _inner(photo), rng.uniform(50, 95))


def mixed(rng: Random, photo: Values) -> Sample:
    return Sample(["auto"], sensor(rng, _soft(rng, photo, 0.7, 1.8), 2, 9), _inner(photo), rng.uniform(55, 88))


def snapshot(rng: Random, photo: Values) -> Sample:
    """It was enlarged too far. Half are grey."""
    if rng.random() < 0.5:
        photo = grey(photo)
    field = ndimage.gaussian_filter(rng.normal(size=(SIDE, SIDE, 1)), (0.7, 0.7, 0))
    scan = camera.with_noise(rng, _soft(rng, photo, 1.8, 3), field, 3, 8)
    return Sample(["auto"], scan, _inner(photo), rng.uniform(60, 90))


def resaved(rng: Random, photo: Values) -> Sample:
    """Resizing loses the first save's grid."""
    side = int(len(photo) * rng.uniform(0.9, 1.3))
    saved, truth = (_inner(camera.resized(p, side)) for p in (camera.jpeg(photo, rng.uniform(12, 40)), photo))
    return Sample(["auto"], saved, truth, rng.uniform(85, 95))


def grain(rng: Random, photo: Values) -> Sample:
    """A grey print, scanned with its paper margin."""
    truth, paper = grey(_inner(photo)), wear.border_mask(SIDE, 24)
    field = ndimage.gaussian_filter(rng.normal(size=(SIDE, SIDE)), rng.uniform(0.7, 1.3))
    scan = camera.with_noise(rng, truth, field[..., None], 8, 16)
    truth[paper], scan[paper] = 235, 235 + rng.normal(0, 1.5, (paper.sum(), 1))
    return Sample(["denoise"], scan, truth)


def shake(rng: Random, photo: Values) -> Sample:
    kernel = camera.shake_kernel(rng, int(rng.choice([15, 19, 23, 27])))
    return Sample(["deblur"], _shot(rng, photo, kernel), _inner(photo), 92)


def defocus(rng: Random, photo: Values) -> Sample:
    return Sample(["deblur"], _shot(rng, photo, camera.disc_kernel(rng.uniform(2, 5))), _inner(photo), 92)


def streak(rng: Random, photo: Values) -> Sample:
    """It is measured by eye, and a sharp border was added afterwards."""
    length, angle, frame = rng.uniform(8, 18), rng.uniform(0, 180), wear.border_mask(SIDE, 12)
    blurred, truth = _shot(rng, photo, camera.line_kernel(length, angle)), _inner(photo).copy()
    blurred[frame] = truth[frame] = 255
    length, angle = length * rng.choice([0.9, 1.1]), angle + rng.choice([-4, 4])
    return Sample(["deblur", "--motion", f"{length:.1f}", "--angle", f"{angle:.0f}"], blurred, truth, 80)


def cracked(rng: Random, sources: Sources) -> Iterator[Sample]:
    """Half are sepia, and all are a little soft and grainy."""
    for photo in sources.crops("photos", SIDE + 2 * MARGIN):
        toned = grey(photo) * [0.9, 0.8, 0.66] + 15 if rng.random() < 0.5 else photo * 0.9
        truth = sensor(rng, _soft(rng, toned, 0.5, 1), 1, 3)
        yield Sample(["dust"], wear.cracked(rng, truth, sources.files("cracks", "*.png")), truth)


def album(rng: Random, sources: Sources) -> Iterator[Sample]:
    for photo in sources.crops("photos", SIDE + 2 * MARGIN):
        scan = sensor(rng, _soft(rng, wear.faded(rng, photo), 0.7, 1.4), 3, 7)
        yield Sample(["oldphoto"], wear.cracked(rng, scan, sources.files("cracks", "*.png")), _inner(photo), 92)


def remove(rng: Random, photo: Values) -> Sample:
    mask, truth = wear.object_mask(rng, SIDE), _inner(photo)
    return Sample(["inpaint", "--mask", 255 * mask], np.where(mask[..., None], 128, truth), truth)


CASES = {
    "clean": Case("None", each(lambda _, p: Sample(["auto"], _inner(p), _inner(p)))),
    "mixed": Case("Blur, noise and JPEG", each(mixed)),
    "resaved": Case("A JPEG, saved again", each(resaved)),
    "lens": Case("A real lens's softness", captured("auto", "captures", "lens/", "_sharp"), ("captures",)),
    "face-soft": Case("A soft and grainy face", each(snapshot, "portraits"), ("portraits",), _faces),
    "web-up2": Case("Half size, with blur, noise and JPEG", each(partial(web, 2))),
    "web-up4": Case("Quarter size, with blur, noise and JPEG", each(partial(web, 4))),
    "web-harsh": Case("Half size, with harsher damage", each(harsh)),
    "face-up4": Case("A face at quarter size", each(partial(web, 4), "portraits"), ("portraits",), _faces),
    "grain": Case("Film grain", each(grain)),
    "shake": Case("Shake", each(shake), scored=measures.aligned),
    "levin": Case("Real shake", captured("deblur", "captures", "levin/", "_sharp"), ("captures",), measures.aligned),
    "defocus": Case("Defocus", each(defocus), scored=measures.aligned),
    "rough-motion": Case("A streak, roughly given", each(streak)),
    "dust": Case("Specks and scratches", each(lambda rng, p: Sample(["dust"], wear.dusty(rng, _inner(p)), _inner(p)))),
    "cracked": Case("Real cracks", cracked, ("photos", "cracks")),
    "faded": Case("Faded dyes", each(lambda rng, p: Sample(["defade"], wear.faded(rng, p), p))),
    "album": Case("Fading, softness, grain and real cracks", album, ("photos", "cracks")),
    "remove": Case("A wide hole", each(remove)),
    "colour": Case("Grey", each(lambda _, p: Sample(["colorize"], grey(p), p))),
}
