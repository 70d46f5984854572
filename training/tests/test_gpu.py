"""All of training on a GPU that can be tried without one."""

import copy
import multiprocessing
import tarfile
from contextlib import closing
from itertools import islice

import numpy as np
import pytest
import torch
from conftest import ROOT, run
from PIL import Image
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_map_only

from training import batches, features, finetune, losses, networks, pack, train, workers
from training.conditioning import ROUND
from training.patches import Patches
from training.trainer import Trainer

TINY = {"widths": [16, 16], "blocks": [1, 1, 1], "mixed": True}


@pytest.fixture
def tiny():
    torch.manual_seed(0)
    return networks.build("prior", TINY)


@pytest.fixture
def source(photos):
    return batches.Source(photos, batches.NOISES["mixed"], 4, 32)


def test_a_worker_makes_the_batches_that_the_trainer_would_and_stands_in_turned_ones(tiny, source):
    (rng,) = np.random.default_rng(0).spawn(1)
    wanted = list(islice(batches.made_here(source, tiny.net, rng), 6))
    assert wanted[4].clean.shape[-1] == 64 and [2 * b.conditioning[0, ROUND] for b in wanted[:3]] == [1, 2, 3]
    with closing(workers.Workers(source, tiny.net, np.random.default_rng(0), 1)) as feed:
        for batch in feed:
            alike = [workers.turned(old, way, False) for old in wanted[: feed.made] for way in range(8)]
            assert any(all(map(torch.equal, batch, other)) for other in alike)
            if feed.made == len(wanted):
                break
    assert not multiprocessing.active_children()


def test_a_worker_that_dies_is_an_error_and_no_hang(tiny, source):
    with closing(workers.Workers(source, tiny.net, np.random.default_rng(0), 1)) as feed:
        feed.workers[0].process.kill()
        with pytest.raises(ChildProcessError, match="resume"):
            list(islice(feed, 100))


def test_upright_patches_stay_upright():
    ramp = np.broadcast_to(np.arange(8, dtype=np.uint8)[:, None, None], (8, 8, 3))
    patches, rng = Patches([ramp], 8, augment=False, upright=True), np.random.default_rng(0)
    images = torch.tensor(np.array([patches.draw(rng) for _ in range(16)])).permute(0, 3, 1, 2)
    for way in range(8):
        assert (workers.turned(losses.Batch(images, images, None, None), way, True).x.diff(dim=2) > 0).all()


class Recorder(TorchDispatchMode):
    """Notes every operation, with the numbers that a CUDA graph would freeze."""

    def __init__(self):
        super().__init__()
        self.calls = []

    def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
        if operation.namespace == "aten":
            self.calls.append((str(operation), repr(tree_map_only(torch.Tensor, torch.Tensor.size, (args, kwargs)))))
        return operation(*args, **(kwargs or {}))


def test_a_step_in_bfloat16_is_one_that_a_cuda_graph_can_record(tiny, source):
    trainer = Trainer(tiny, losses.Objective(tiny.net, "texture", 0.5, "root"), torch.device("cpu"), True, 0.04, True)
    made = list(islice(batches.made_here(source, trainer.average, np.random.default_rng(0)), 10))
    for first, second in ((made[0], made[1]), (made[4], made[9])):
        trainer.step(first, 1e-3)
        recordings = []
        for batch, rate in ((first, 2e-3), (second, 3e-3)):
            trainer.rate.fill_(rate)
            with Recorder() as recorder:
                result = trainer.learn(batch)
            assert result.isfinite().all()
            recordings.append(recorder.calls)
        assert recordings[0] == recordings[1]
        names = {name.split(".")[1] for name, _ in recordings[0]}
        assert "convolution" in names and not names & {"_local_scalar_dense", "lift_fresh", "nonzero", "equal"}


def test_a_step_that_diverges_is_not_saved(tiny, source, tmp_path):
    trainer = Trainer(tiny, losses.Objective(tiny.net, share=0), torch.device("cpu"), True, 0.04, True)
    batch = next(source.batches(np.random.default_rng(0)))
    trainer.step(batch._replace(x=batch.x * np.nan), 1e-3)
    with pytest.raises(FloatingPointError, match="diverged at step 1"):
        trainer.save(tmp_path / "checkpoint.pt")
    assert not any(tmp_path.iterdir())


def test_the_recipes_run_from_a_pack_with_no_network(photos, portraits, tmp_path, monkeypatch, capsys):
    many = tmp_path / "many"
    many.mkdir()
    for number in range(3):
        (many / f"{number}.txt").write_bytes(bytes(2_500_000))
    pack.main([str(tmp_path / "parts"), str(photos), str(portraits), str(many), "--megabytes", "6"])
    parts = sorted((tmp_path / "parts").iterdir())
    assert len(parts) == 4 and all(part.stat().st_size <= 6e6 for part in parts)
    for part in parts:
        with tarfile.open(part) as archive:
            archive.extractall(tmp_path, filter="data")
    assert len(list((tmp_path / "data/many").iterdir())) == 3
    monkeypatch.setenv(features.VARIABLE, str(tmp_path / "data/features.safetensors"))
    monkeypatch.delattr(features, "hf_hub_download")

    for model in finetune.RECIPES:
        folder, flags = (portraits, []) if "faces" in model else (photos, ["--patch=32"])
        folders = [str(tmp_path / "data" / folder.name), str(tmp_path / "run")]
        with pytest.raises(SystemExit, match=r"^0$"):
            finetune.main([model, *folders, "--seconds=0.01", *flags, "--batch=4", "--workers=2"])
        assert (tmp_path / f"run/{model}.onnx").stat().st_size < 16e6
    assert capsys.readouterr().out.count("after 1 steps") == len(finetune.RECIPES)
    results = []
    for model in (finetune.WEIGHTS / "prior.onnx", tmp_path / "run/large.onnx"):
        flags = "--scale", 4, "-t", 0, "--model", model, "-o", tmp_path, "--force"
        run(ROOT / "build/bin/flowrestore", "upscale", photos / "a.png", *flags)
        results.append(np.asarray(Image.open(tmp_path / "a.png"), float))
    assert np.std(results[0] - results[1]) < 1, "the large pair starts as the built-in one"


def test_a_budget_in_seconds_counts_the_stretches_before(photos, tmp_path):
    words = [str(photos), str(tmp_path), '--options={"widths": [16, 16], "blocks": [1, 1, 1]}', "--share=0"]
    words += ["--patch=32", "--batch=4"]
    spent = []
    for more in (0.01, -0.005, 0.01):
        assert train.run([*words, f"--seconds={more + (spent[-1] if spent else 0)}"]) == 0
        spent.append(networks.read(tmp_path / "checkpoint.pt").seconds)
    assert 0.01 <= spent[0] == spent[1] <= spent[2] - 0.01


def test_a_teacher_sets_the_gradient_but_not_the_loss(tiny, source):
    batch = next(source.batches(np.random.default_rng(0)))
    sizes, values = [], []
    for teacher in (None, copy.deepcopy(tiny.net).requires_grad_(False)):  # It has nothing to learn from its twin.
        loss = losses.root_matching(tiny.net, batch, teacher).loss.sum()
        sizes.append(torch.autograd.grad(loss, tiny.net.head.weight)[0].norm())
        values.append(loss.item())
    assert values[0] == pytest.approx(values[1]) and sizes[1] < sizes[0] / 1000
