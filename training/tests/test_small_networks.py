"""The dust finder and the colour guesser, from examples to an exported file."""

import numpy as np
import onnx
import pytest
import torch
from conftest import module
from PIL import Image
from torch import nn

from training import photos as photo_folder
from training import small
from training.colours import nibbles
from training.colours.__main__ import blotchiness
from training.colours.backbone import CELLS, SIDE, Backbone
from training.colours.head import KINDS, TONES, read
from training.dust import resume
from training.dust.finder import Finder
from training.dust.folds import folds
from training.dust.marks import read_outlines
from training.dust.scans import Scans
from training.finetune import WEIGHTS


def run_model(path, name, value):
    import onnxruntime

    return onnxruntime.InferenceSession(path).run(None, {name: value.numpy()})[0]


def test_a_scans_harm_lies_within_its_marks(photos, tmp_path):
    (tmp_path / "marks.jsonl").write_text('{"kind": "Dust", "outline": [[0, 1], [0, 8], [9, 9], [9, 0]]}\n')
    clean = photo_folder.load(photo_folder.find(photos, held_out=False), 80)
    scans = Scans(clean, clean, read_outlines(tmp_path / "marks.jsonl"), 0)
    _, marked, harm, *_ = map(np.array, zip(*(scans.draw() for _ in range(40)), strict=True))
    assert 0.01 < marked.mean() < 0.15
    assert (harm * marked).sum() > 0.9 * harm.sum()


def test_a_fold_has_a_light_and_a_dark_side_and_leaves_most_of_the_sheet():
    rng = np.random.default_rng(0)
    sheets = np.array([folds(rng, 128) for _ in range(20)])
    assert sheets.min() >= 0
    assert sheets.max() <= 1
    light, dark = (sheets > 0.06).mean((0, 1, 2))
    assert 0.005 < dark < light < 0.25


def test_a_short_training_finds_a_speck(photos, tmp_path):
    finder = tmp_path / "finder.onnx"
    module("training.dust", photos, finder, "--steps", 80, "--cracked", 0)
    photo = torch.full((1, 3, 32, 48), -0.3)
    photo[..., 14:18, 20:24] = 0.9
    odds = run_model(finder, "photo", photo)[0, 0]
    assert odds[15, 21] > odds[4, 4] + 1


def test_an_exported_finder_is_taken_back_as_it_was():
    torch.manual_seed(0)
    finder, photo = Finder(), torch.rand(2, 3, 32, 32) - 0.5
    resume.load(finder, WEIGHTS / "cracks.onnx", photo)
    assert (
        np.abs(finder(photo[:1]).detach().numpy() - run_model(WEIGHTS / "cracks.onnx", "photo", photo[:1])).max() < 0.01
    )
    with pytest.raises(ValueError, match="not a finder of this shape"):
        resume.load(Finder(), WEIGHTS / "dust.onnx", photo)


def test_like_colours_that_are_guessed_apart_are_blotches():
    truth = torch.tensor([[[0.0, 0.0], [0.0, 0.0], [0.5, 0.5], [0.5, 0.5]]])
    assert blotchiness(0.3 - truth, truth) < 0.001
    assert blotchiness(truth[:, [0, 2, 1, 3]], truth) == pytest.approx(0.5, abs=0.001)


def test_the_chart_is_read_between_cells_and_tones():
    tones, columns = torch.meshgrid(torch.arange(TONES), torch.arange(CELLS), indexing="ij")
    chart = (100 * tones + columns)[:, None, None].expand(-1, 2 + KINDS, CELLS, -1).flatten(0, 1)[None].float()
    values = read(chart, torch.tensor([[0.25]]), torch.zeros(1, 1, 2))
    assert values[0, 0].tolist() == pytest.approx([250 + (CELLS - 1) / 2] * (2 + KINDS))


def test_four_bit_layers_are_exported_as_they_were_rounded(tmp_path):
    torch.manual_seed(0)
    net, example = nn.Sequential(nn.Linear(128, 64)), torch.randn(1, 300, 128)
    exact = net(example).detach()
    rounded = nibbles.coarsen(net, [example])
    small.save(net, tmp_path / "net.onnx", example, ("in", "out"), [])
    nibbles.pack(tmp_path / "net.onnx", rounded)
    got = run_model(tmp_path / "net.onnx", "in", example)
    assert np.abs(got - net(example).detach().numpy()).max() < 0.03
    assert (got - exact.numpy()).std() < 0.1 * exact.std()
    assert any(entry.data_type == onnx.TensorProto.INT4 for entry in onnx.load(tmp_path / "net.onnx").graph.initializer)


def test_the_backbone_tells_two_textures_apart():
    line = torch.arange(SIDE)
    stripes, noise = torch.sin(line / 2).expand(SIDE, SIDE) / 2, torch.randn(SIDE, SIDE) / 5
    row = Backbone()(torch.where(line < SIDE // 2, stripes, noise)[None, None])[0, :, CELLS // 2]
    assert torch.cosine_similarity(row[:, 4], row[:, 7], 0) > torch.cosine_similarity(row[:, 4], row[:, 19], 0) + 0.2


def test_grey_photos_cannot_teach_colour(tmp_path):
    Image.new("RGB", (200, 200), "grey").save(tmp_path / "a.png")
    assert "no training photo is in colour" in module("training.colours", tmp_path, tmp_path / "out.onnx", status=1)
