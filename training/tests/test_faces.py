"""The detector's conversion, the aligned lessons, and the network that is grown for them."""

import subprocess
import tarfile

import numpy as np
import onnx
import pytest
import torch
from conftest import ROOT, module
from PIL import Image

from training import finetune, losses, networks
from training.batches import stacked
from training.faces import frames, lessons

ASTRONAUT = frames.fitted(np.array([203.5 + 101j, 247 + 103.5j, 224 + 144j]))


def test_the_shipped_detector_is_its_makers_converted(tmp_path):
    subprocess.run(["npm", "pack", "--silent", "@mediapipe/face_detection@0.4.1657300184"], cwd=tmp_path, check=True)
    with tarfile.open(next(tmp_path.glob("*.tgz"))) as archive:
        tflite = archive.extractfile("package/face_detection_full_range.tflite").read()
    (tmp_path / "theirs.tflite").write_bytes(tflite)
    assert "matches TFLite" in module("training.faces.detector", tmp_path / "theirs.tflite", tmp_path / "ours.onnx")
    assert onnx.load(tmp_path / "ours.onnx").graph == onnx.load(frames.DETECTOR).graph


def test_a_portrait_is_framed_by_its_eyes_and_mouth(portraits):
    (face,) = lessons.load(portraits, held_out=False)
    zoom = len(face.pixels) / 160
    assert abs(face.frame.middle / zoom + 145 + 36j - ASTRONAUT.middle) < 0.12 * abs(ASTRONAUT.eyes)
    assert abs(face.frame.eyes / zoom / ASTRONAUT.eyes - 1) < 0.12


def test_a_folder_without_faces_is_refused(photos):
    with pytest.raises(ValueError, match="no faces"):
        lessons.load(photos, held_out=False)


def test_the_shipped_network_brings_each_lesson_nearer_its_truth(portraits):
    (face,), rng = lessons.load(portraits, held_out=False), np.random.default_rng(0)
    batch = stacked([lessons.lesson(rng, face) for _ in range(16)])
    with torch.no_grad():
        restored = losses.denoised(networks.read(finetune.WEIGHTS / "faces.onnx").net, batch, batch.s)
    shown = torch.nn.functional.interpolate(batch.x / losses.per_sample(batch.s), scale_factor=2.0, mode="bicubic")
    left = losses.mean_square(restored - batch.clean) / losses.mean_square(shown - batch.clean)
    assert left.max() < 1 and left.mean() < 0.75


def test_new_levels_and_places_change_nothing_at_first():
    start = networks.read(finetune.WEIGHTS / "mender.onnx")
    deeper = networks.grown(start, networks.read(finetune.WEIGHTS / "faces.onnx").options)
    photo = np.asarray(Image.open(ROOT / "build/samples/coffee.png"), np.float32)[:96, :96] / 127.5 - 1
    x, s = torch.tensor(photo).permute(2, 0, 1)[None], torch.tensor([0.9])
    with torch.no_grad():
        assert len(deeper.net.places) == 5 and torch.allclose(deeper.net(x, s, s), start.net(x, s, s), atol=1e-5)


def test_a_bend_moves_a_face_and_its_damaged_copy_alike(portraits):
    (face,) = lessons.load(portraits, held_out=False)
    photo, bend = face.pixels / 127.5 - 1, lessons._bend(np.random.default_rng(0))
    plain, bent = (frames.cut(photo, face.frame, 48, bend=each) for each in (np.asarray, bend))
    halved = frames.cut(photo, face.frame, 96, bend=bend).reshape(48, 2, 48, 2, 3).mean(axis=(1, 3))
    assert np.std(halved - bent) < np.std(plain - bent) / 3


def test_scenes_take_their_share_of_the_faces_places(portraits, tmp_path):
    Image.open(ROOT / "build/samples/coffee.png").save(tmp_path / "a.png")
    source, rng = lessons.Lessons(portraits, 1, frames.SIDE, lessons.lesson, tmp_path), np.random.default_rng(0)
    scenes = [face for face in (source.draw(rng) for _ in range(1000)) if face is not source.faces[0]]
    assert len(scenes) / 1000 == pytest.approx(lessons.SCENES, abs=0.04)
    assert lessons.lesson(rng, scenes[0]).clean.shape == (2 * frames.SIDE, 2 * frames.SIDE, 3)
