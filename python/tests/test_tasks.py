"""Each task and kind of parameter gives what the command gives."""

import shutil
from pathlib import Path

import flowrestore
import numpy as np
import pytest
from numpy.testing import assert_array_equal

MASK = np.zeros((40, 56), np.uint8)
MASK[10:14, 8:40] = 255
HINTS = np.zeros((40, 56, 4), np.uint8)
HINTS[20:24, 10:30] = (200, 90, 40, 255)
KERNEL = np.array([[0, 0, 0], [0, 255, 120], [0, 0, 60]], np.uint8)
RAMP = np.tile(np.linspace(0, 255, 56).astype(np.uint8), (40, 1))


@pytest.mark.parametrize(
    ("task", "params"),
    [
        ("auto", {}),
        ("denoise", {}),
        ("denoise", {"t": 1, "noise": np.float32(20), "seed": np.int64(3), "lookahead_map": RAMP}),
        ("denoise", {"linear": True, "solver": "paper", "steps": 2, "device": "cpu"}),
        ("deblur", {"motion": 5, "angle": -30.5, "steps": 2}),
        ("deblur", {"kernel": KERNEL, "steps": 2}),
        ("upscale", {"scale": 3, "steps": 1}),
        ("upscale", {"width": 70}),
        ("inpaint", {"mask": MASK, "steps": 2}),
        ("dejpeg", {"quality": 20, "steps": 2}),
        ("inpaint", {"mask": MASK, "mask_fills": "black", "steps": 2}),
        ("dust", {"amount": 1}),
        ("descreen", {}),
        ("defade", {"tone": "neutral"}),
        ("oldphoto", {"dust": "no", "keep_grain": 0.5}),
        ("denoise", {"noise": 10, "edges": "wrap"}),
        ("colorize", {}),
        ("colorize", {"hints": HINTS}),
    ],
)
def test_agrees_with_the_command(photo, command, task, params):
    image = photo[:, :, 1] if task == "colorize" else photo
    assert_array_equal(flowrestore.restore(image, task, **params), command(image, task, **params), strict=True)


def test_parameters_may_be_in_the_task_or_none(photo):
    expected = flowrestore.restore(photo, "denoise", noise=20)
    assert_array_equal(flowrestore.restore(photo, "denoise noise=20", photons=None), expected)


@pytest.mark.parametrize("kind", [bool, np.uint8, np.int64])
def test_mask_of_zeros_and_ones(photo, kind):
    expected = flowrestore.restore(photo, "inpaint", mask=MASK, steps=2)
    assert_array_equal(flowrestore.restore(photo, "inpaint", mask=(MASK > 0).astype(kind), steps=2), expected)


def test_region_is_part_of_the_whole(photo):
    part = flowrestore.restore(photo, "denoise", region=(8, 4, 20, 10))
    np.testing.assert_allclose(part, flowrestore.restore(photo, "denoise")[4:14, 8:28], atol=1)


def test_model_with_an_awkward_path(photo, tmp_path):
    model = tmp_path / 'my "modèle" seed=1.onnx'
    plain = Path(__file__).parents[2] / "internal/network/weights/prior.onnx"
    shutil.copy(plain, model)
    expected = flowrestore.restore(photo, "denoise", model=plain)
    assert_array_equal(flowrestore.restore(photo, "denoise", model=model), expected)
    assert_array_equal(flowrestore.Engine(model=model).restore(photo, "denoise"), expected)
