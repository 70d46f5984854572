"""Depths, linear light and profiles."""

import numpy as np
import photos
import profiles
import pytest
from document import Document
from photos import assert_restored, command, noisy

TASK = "denoise noise=20"

# GIMP's numbers for them; the round hundreds are linear.
PRECISIONS = {
    "u8-linear": 100,
    "u16-linear": 200,
    "u16": 250,
    "u32": 350,
    "half": 550,
    "float-linear": 600,
    "float": 650,
}


def unit(pixels):
    return (pixels / np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else pixels).astype(np.float32)


@pytest.mark.parametrize("precision", PRECISIONS)
def test_precision_is_used_in_full(gimp, precision):
    document = Document.open(gimp, noisy())
    document.do("gimp-image-convert-precision", PRECISIONS[precision])
    before = unit(document.pixels())
    after = document.restore(TASK).snapshot()
    expected = command(before, TASK, flags=[f"--linear={precision.endswith('linear')}"])
    result = unit(after.layers[0])
    if after.layers[0].dtype.kind == "u":
        expected = expected.clip(0, 1)
    tolerance = {"u8-linear": 1 / 255, "half": 1e-3}.get(precision, 2e-4)  # a twentieth of an 8-bit step
    assert after.precision == PRECISIONS[precision]
    assert_restored(result, expected, before, tolerance)


def test_profile_is_kept_and_pixels_are_not_converted(gimp):
    document = Document.open(gimp, noisy())
    document.assign_profile(profiles.swapped())
    after = document.restore(TASK).snapshot()
    assert after.profile == profiles.swapped()
    assert_restored(after.layers[0], command(noisy(), TASK), noisy())


def test_linear_profile_means_linear_light(gimp):
    document = Document.open(gimp, noisy())
    document.assign_profile(profiles.swapped(linear=True))
    before = document.pixels()
    expected = command(before, TASK, flags=["--linear"])
    assert_restored(document.restore(TASK).pixels(), expected, command(before, TASK))


def test_upscale_keeps_profile_and_precision(gimp):
    document = Document.open(gimp, photos.clean(32, 24))
    document.do("gimp-image-convert-precision", PRECISIONS["u16"])
    document.assign_profile(profiles.swapped())
    before = document.pixels()
    after = document.restore("upscale").snapshot()
    assert (after.precision, after.profile) == (PRECISIONS["u16"], profiles.swapped())
    assert_restored(after.layers[0], command(before, "upscale"), before, tolerance=8)
