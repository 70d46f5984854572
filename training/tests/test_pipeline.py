"""Train, export, and run the result through the command."""

import json
import os
import socket

import numpy as np
import onnx
import pytest
import torch
from conftest import ROOT, module, run
from PIL import Image

from training import export, holes, networks
from training.conditioning import CLIPPED, ENTRIES, ROUND

SHIPPED = ROOT / "internal/network/weights/prior.onnx"
RESTORE = SHIPPED.with_name("mender.onnx")
TINY = "--options", json.dumps({"widths": [16, 16], "blocks": [1, 1, 1]}), "--patch", 32, "--batch", 4, "--threads", 1
NARROW = {"size": 32, "width": 8, "multipliers": [1, 2], "blocks": 1, "attend_at": [16]}


def assert_command_matches(net, model, folder, side, lookahead=0.5):
    pixels = np.random.default_rng(0).integers(60, 200, (side, side, 3), np.uint8)
    Image.fromarray(pixels).save(folder / "in.png")
    flags = "--noise", 51, "-t", lookahead, "--model", model, "--force"
    run(ROOT / "build/bin/flowrestore", "denoise", folder / "in.png", "-o", folder / "out.png", *flags)
    s = torch.tensor([1 / 1.4])
    x = s * (torch.tensor(pixels).permute(2, 0, 1)[None] / 127.5 - 1)
    with torch.no_grad():
        want = (
            (x + (1 - s) * net(x, s, s + lookahead * (1 - s), torch.eye(ENTRIES)[None, CLIPPED]))[0]
            .permute(1, 2, 0)
            .clamp(-1, 1)
        )
    assert np.abs(np.asarray(Image.open(folder / "out.png")) - 127.5 * (want.numpy() + 1)).max() < 0.6


def test_shipped_model_matches_pytorch_and_fits_its_budget(tmp_path):
    net = networks.read(SHIPPED).net
    assert export.export(net, tmp_path / "again.onnx", export.geometry_of(net)) < 1e-3
    assert_command_matches(net, SHIPPED, tmp_path, 64)
    assert SHIPPED.stat().st_size + RESTORE.stat().st_size <= 12_000_000


def test_the_command_shows_the_network_holes_as_the_trainer_does(photos, tmp_path):
    pixels = np.asarray(Image.open(photos / "a.png").convert("RGB"))[:64, :64]
    mask = np.zeros((64, 64), np.float32)
    mask[20:25, 10:50] = mask[40:49, 30:39] = 1
    Image.fromarray(pixels).save(tmp_path / "in.png")
    Image.fromarray(255 * mask.astype(np.uint8)).save(tmp_path / "mask.png")
    flags = "--mask", tmp_path / "mask.png", "-t", 0, "--steps", 1, "--model", SHIPPED, "-o", tmp_path / "out.png"
    run(ROOT / "build/bin/flowrestore", "inpaint", tmp_path / "in.png", *flags)
    s = torch.tensor([1 / (1 + holes.SIGMA)])
    x = s * torch.tensor(holes.shown(pixels.astype(np.float32) / 127.5 - 1, mask, 1)).permute(2, 0, 1)[None]
    with torch.no_grad():
        want = x + (1 - s) * networks.read(RESTORE).net(x, s, s, -torch.eye(ENTRIES)[None, ROUND])
    want = 127.5 * (want[0].permute(1, 2, 0).clamp(-1, 1).numpy() + 1)
    assert np.abs(np.asarray(Image.open(tmp_path / "out.png")) - want)[mask == 1].max() < 1


@pytest.mark.parametrize("model", [SHIPPED, RESTORE])
def test_shipped_model_keeps_to_operators_that_gpu_providers_take(model):
    """Core ML's list is the shortest. Only the few scalars that are made from s and t may need the CPU."""
    taken = [
        "Add",
        "AveragePool",
        "Cast",
        "Clip",
        "Concat",
        "Conv",
        "DepthToSpace",
        "Div",
        "Exp",
        "Mul",
        "Relu",
        "Resize",
        "Slice",
        "Sub",
    ]
    of_pixels = {"x"}
    for node in onnx.load(model).graph.node:
        if of_pixels & set(node.input):
            of_pixels |= set(node.output)
            assert node.op_type in taken and all(attribute.s != b"CRD" for attribute in node.attribute), node
            assert node.op_type != "Resize" or len(node.input) == 3  # scales, and no sizes
    assert {"v", "finer"} <= of_pixels


def test_int8_copy_stays_close(photos, tmp_path):
    module("training.quantise", SHIPPED, photos, tmp_path / "int8.onnx", "--steps", 2, "--patch", 32, "--batch", 4)
    results = []
    for model in (SHIPPED, SHIPPED.with_name("prior-int8.onnx"), tmp_path / "int8.onnx"):
        flags = "--noise", 25, "--model", model, "--force"
        run(ROOT / "build/bin/flowrestore", "denoise", photos / "a.png", "-o", tmp_path, *flags)
        results.append(np.asarray(Image.open(tmp_path / "a.png"), float))
    assert all(0 < np.std(other - results[0]) < 1.5 for other in results[1:])


def test_weights_stored_in_8_bits_are_read_back_as_the_runtime_has_them(tmp_path):
    torch.manual_seed(0)
    own = networks.build("prior", {"widths": [16, 16], "blocks": [1, 1, 1]})
    torch.nn.init.normal_(own.net.head.weight, std=0.1)
    export.export(own.net, tmp_path / "whole.onnx", export.geometry_of(own.net), own.recipe())
    module("training.export", tmp_path / "whole.onnx", tmp_path / "small.onnx", "--quarter")
    stored = networks.read(tmp_path / "small.onnx").net
    torch.testing.assert_close(stored.state_dict(), own.net.state_dict(), atol=2e-3, rtol=0)
    assert len(stored.encoders[0].blocks[0].first.weight[0].unique()) < 130  # of 144
    assert_command_matches(stored, tmp_path / "small.onnx", tmp_path, 32)


def test_run_resumes_and_starts_again_from_its_export(photos, tmp_path):
    first, model = tmp_path / "first", tmp_path / "model.onnx"
    assert "after 3 steps" in module("training.train", photos, first, *TINY, "--steps", 3)
    assert "after 5 steps" in module("training.train", photos, first, *TINY, "--steps", 5, "--share", 0.5)
    module("training.export", first / "checkpoint.pt", model)
    module("training.train", photos, tmp_path / "second", *TINY, "--steps", 1, "--rate", 0, "--start-from", model)
    before, after = (networks.read(folder / "checkpoint.pt") for folder in (first, tmp_path / "second"))
    assert after.seconds > before.seconds > 0 and before.net.head.weight.any()
    torch.testing.assert_close(after.net.state_dict(), before.net.state_dict())


def test_a_grown_network_starts_as_the_old_one():
    torch.manual_seed(0)
    old = networks.build("prior", {"widths": [16, 16], "blocks": [1, 1, 1]})
    torch.nn.init.normal_(old.net.head.weight)
    torch.nn.init.normal_(old.net.encoders[0].scale.weight)
    new = networks.grown(old, {"widths": [32, 24], "blocks": [1, 3, 2], "mixed": True, "finer_blocks": 1})
    inputs = torch.randn(1, 3, 16, 16), torch.tensor([0.7]), torch.tensor([0.9]), torch.rand(1, ENTRIES)
    torch.testing.assert_close(new.net(*inputs), old.net(*inputs))
    with pytest.raises(ValueError, match="cannot grow"):
        networks.grown(old, {"widths": [8, 16]})


def test_a_white_prior_starts_as_the_built_in_one_and_is_exported_for_every_time():
    old = networks.read(SHIPPED)
    new = networks.whitened(old)
    inputs = torch.randn(1, 3, 16, 16), torch.tensor([0.7]), torch.tensor([0.9])
    torch.testing.assert_close(new.net(*inputs), old.net(*inputs))
    geometry = export.geometry_of(new.net)
    assert (geometry.s_min, geometry.s_max, geometry.grain) == (0, 1, False)


def test_the_recipe_runs_from_a_format_1_model_and_keeps_finished_stages(photos, tmp_path):
    old = networks.build("prior", {"widths": [16, 16, 16]})
    export.export(old.net, tmp_path / "old.onnx", export.geometry_of(old.net), old.recipe())
    words = "training.recipe", tmp_path / "old.onnx", photos, tmp_path, "--steps", 6, "--patch", 32, "--batch", 4
    assert "after 6 steps" in module(*words)
    assert networks.read(tmp_path / "shared1.onnx").net.finer.weight.any()
    (tmp_path / "mender.onnx").write_text("from an earlier stage")
    os.utime(tmp_path / "mender.onnx", (0, 0))
    assert "steps" not in module(*words)
    assert networks.read(tmp_path / "mender.onnx").net.finer.weight.any()
    flags = "--scale", 4, "--model", tmp_path / "prior-int8.onnx", "-o", tmp_path
    run(ROOT / "build/bin/flowrestore", "upscale", photos / "a.png", *flags)
    assert Image.open(tmp_path / "a.png").size == (320, 384)


def test_songunet_trains_in_two_processes_and_runs_at_its_fixed_size(photos, tmp_path):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    launch = "--nproc-per-node", 2, "--master-addr", "127.0.0.1", "--master-port", port, "-m", "training.train"
    recipe = "--network", "songunet", "--options", json.dumps(NARROW), "--optimiser", "adam", "--noise", "uniform"
    size = "--patch", 32, "--batch", 4, "--steps", 6, "--rate", 0.05, "--off-diagonal", "lsd"
    assert module("torch.distributed.run", *launch, photos, tmp_path, *recipe, *size).count("after 6 steps") == 1
    model, net = tmp_path / "song.onnx", networks.read(tmp_path / "checkpoint.pt").net
    assert net.head[2].weight.any()
    module("training.export", tmp_path / "checkpoint.pt", model)
    assert_command_matches(net, model, tmp_path, 32)
    run(ROOT / "build/bin/flowrestore", "denoise", photos / "a.png", "--noise", 9, "--model", model, "-o", tmp_path)
    assert Image.open(tmp_path / "a.png").size == (80, 96)


def test_default_songunet_is_the_papers_size():
    with torch.device("meta"):
        count = sum(p.numel() for p in networks.build("songunet", {}).net.parameters())
    assert count == pytest.approx(112e6, rel=0.15)


def test_any_module_can_be_exported(tmp_path):
    source = tmp_path / "mine.py"
    source.write_text(
        "import torch\n"
        "class Mine(torch.nn.Module):\n"
        "    def forward(self, x, s, t):\n"
        "        return -torch.tanh(x) * s[:, None, None, None]\n"
    )
    module("training.export", "--factory", f"{source}:Mine", tmp_path / "mine.onnx")
    assert_command_matches(lambda x, s, t, conditioning: -torch.tanh(x) * s, tmp_path / "mine.onnx", tmp_path, 21)


@pytest.mark.parametrize("shape", [("--size", 32), ("--multiple", 2)])
def test_the_authors_kind_of_network_can_be_exported(tmp_path, shape):
    factory = f"{ROOT}/training/tests/edm_style.py:Net"
    module("training.export", "--factory", factory, tmp_path / "edm.onnx", *shape)
    net = export.from_factory(factory)
    assert_command_matches(lambda x, s, t, conditioning: net(x, s, t), tmp_path / "edm.onnx", tmp_path, 32)


def test_mistakes_get_a_message(photos, tmp_path):
    assert "no photos in" in module("training.train", tmp_path, tmp_path, status=1)
    assert "multiple of 8" in module("training.train", photos, tmp_path, "--patch", 50, status=1)
