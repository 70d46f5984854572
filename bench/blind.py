"""The speed of the tasks that must first search the photo for their damage."""

from collections.abc import Iterator

import flowrestore
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from . import common
from .common import Pixels, Row
from .wide import damage
from .wide.canvas import blurred


def seconds(image: Pixels, task: str, *expected: str) -> float:
    """The time would mean nothing unless the damage was found, so the report must have the expected words."""
    reports: list[flowrestore.Report] = []
    took = common.timed(lambda: flowrestore.restore(image, task, report=reports.append))[0]
    if missing := [words for words in expected if words not in reports[0].line]:
        raise RuntimeError(f"{task} did not report {' or '.join(missing)}: {reports[0].line}")
    return took


def _old_print(clean: Pixels) -> Pixels:
    """Faded, soft and grainy, with forty long cracks and two thousand specks."""
    rng, (height, width) = np.random.default_rng(0), clean.shape[:2]
    kept, paper = np.array([[0.45, 0.7, 0.75], [0.97, 0.93, 0.8]], np.float32)
    faded = 255 * (0.1 + 0.9 * clean.astype(np.float32) / 255) ** kept * paper
    scan = Image.fromarray(common.noisy(ndimage.gaussian_filter(faded, (1.2, 1.2, 0)), 5))
    for steps in [300] * 40 + [2] * 2000:
        heading = rng.uniform(0, 7) + rng.normal(0, 0.1, steps).cumsum()
        path = rng.uniform(0, [width, height]) + 4 * np.stack([np.cos(heading), np.sin(heading)], 1).cumsum(0)
        ImageDraw.Draw(scan).line(path.ravel().tolist(), (245, 240, 225), int(rng.integers(2, 6)))
    return np.asarray(scan)


def _shaken(clean: Pixels) -> Pixels:
    along = np.linspace(0, 1, 500)
    kernel = damage.traced(np.stack([9 * np.sin(5 * along), 21 * along]))
    return common.noisy(blurred(clean.astype(np.float32), kernel), common.BLUR_NOISE)


def _halftone(clean: Pixels) -> Pixels:
    y, x = np.ogrid[: len(clean), : clean.shape[1]]
    inked = clean > (127.5 + 63 * (np.cos((x + y) * 0.8) + np.cos((x - y) * 0.8)))[..., None]
    return common.noisy(ndimage.gaussian_filter(np.float32(255) * inked, (0.7, 0.7, 0)), 2)


def rows() -> Iterator[Row]:
    yield "Measure", "Target", "Measured"
    large, middling = common.large(6000, 4000), common.large(3000, 2000)
    seconds(common.noisy(large[:64, :64]), "denoise")  # loads the model
    denoise = seconds(common.noisy(large), "denoise")
    took = seconds(_old_print(large), "oldphoto", "dust", "faded", "removed")
    yield "`oldphoto` against `denoise`, 24 megapixels", "at most 3.5x", f"{took / denoise:.1f}x ({took:.0f} s)"
    denoise, took = seconds(common.noisy(middling), "denoise"), seconds(_shaken(middling), "deblur", "a shake")
    yield "`deblur` of an unknown shake, likewise, 6 megapixels", "at most 6x", f"{took / denoise:.1f}x ({took:.0f} s)"
    small, took = (seconds(_halftone(photo), "descreen", "halftone") for photo in (large[:1265, :1897], large))
    yield "`descreen`, 24 megapixels against 2.4", "at most 10x", f"{took / small:.1f}x ({took:.0f} s)"
