"""The fading network, from made-up prints to an exported file."""

import numpy as np
import onnxruntime
import torch
from conftest import module

from training.fading.network import Reading, apply
from training.fading.statistics import SIDE


def test_a_short_training_gives_curves_that_stretch_a_dull_picture(photos, tmp_path):
    module("training.fading", photos, tmp_path / "fading.onnx", "--steps", 20, "--prints", 64)
    dull = np.random.default_rng(0).uniform(-0.2, 0.4, (1, 3, SIDE, SIDE)).astype(np.float32)
    out = torch.from_numpy(onnxruntime.InferenceSession(tmp_path / "fading.onnx").run(None, {"picture": dull})[0])
    curves = out[:, 2:].unflatten(1, (4, -1))
    levels = apply(Reading(out[:, :2], curves[..., :2], curves[..., 2:]), torch.linspace(0, 1, 11).expand(1, 4, -1))[0]
    assert (levels.diff() > 0).all()
    assert torch.allclose(levels[:, [0, -1]], torch.tensor([0.0, 1.0]), atol=1e-4)
    assert (levels[:, 7] - levels[:, 4] > 0.6).all()
