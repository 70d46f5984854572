"""The baselines and the measures, on Gaussian data, where the answers are known; then the whole study."""

import json
from itertools import count, islice

import pytest
import torch
import torchvision
from conftest import ROOT, module

from training import export, networks
from training.evaluate import psnr
from training.paper import baselines, denoiser, methods, metrics, problems
from training.photos import is_held_out, read

SIZE, SIGMA, SAMPLES = 8, 0.05, 2000
OPERATOR = torch.eye(SIZE)[::2]
Y = torch.tensor([1.0, 0.5, -1.0, -0.6])
SMOOTH = 0.8 ** (torch.arange(SIZE)[:, None] - torch.arange(SIZE)).abs()


def gaussian_flow(covariance):
    def velocity(x, s):
        eye = torch.eye(SIZE)
        return x @ torch.linalg.solve(s**2 * covariance + (1 - s) ** 2 * eye, s * covariance - (1 - s) * eye)

    return baselines.Flow(velocity, 0.01)


def posterior(covariance):
    gain = covariance @ OPERATOR.T @ (OPERATOR @ covariance @ OPERATOR.T + SIGMA**2 * torch.eye(len(Y))).inverse()
    return gain @ Y, (covariance - gain @ OPERATOR @ covariance).diag().sqrt()


def solve(baseline, covariance, **settings):
    torch.manual_seed(0)
    seen = baselines.Observed(lambda x: x @ OPERATOR.T, Y.expand(SAMPLES, -1), SIGMA, torch.zeros(SAMPLES, SIZE))
    return baseline(gaussian_flow(covariance), seen, **settings)


@pytest.mark.parametrize(
    ("baseline", "covariance", "settings"),
    [
        (baselines.ot_ode, torch.eye(SIZE), {"start": 0, "steps": 400}),
        (baselines.d_flow, SMOOTH, {"blend": 0, "weight": 0, "steps": 60}),
    ],
)
def test_samplers_draw_from_the_posterior_where_they_are_exact(baseline, covariance, settings):
    samples, (mean, deviation) = solve(baseline, covariance, **settings), posterior(covariance)
    torch.testing.assert_close(samples.mean(0), mean, atol=0.06, rtol=0)
    torch.testing.assert_close(samples.std(0), deviation, atol=0.06, rtol=0)


@pytest.mark.parametrize(
    ("baseline", "settings"),
    [
        (baselines.dps_ode, {"weight": 0.06}),
        (baselines.ot_ode, {"start": 0}),
        (baselines.flow_priors, {"weight": 1e3, "rate": 0.03}),
    ],
)
def test_the_mean_result_is_near_the_posterior_mean_even_where_nothing_was_seen(baseline, settings):
    torch.testing.assert_close(solve(baseline, SMOOTH, **settings).mean(0), posterior(SMOOTH)[0], atol=0.12, rtol=0)


def test_lipschitz_constant_of_a_linear_denoiser():
    gains = torch.tensor([0.5, 4.0, -1.0]).reshape(3, 1, 1)
    constant = denoiser.lipschitz(lambda x, s, t: gains * x, torch.zeros(2, 3, 4, 4), 0.5, 0)
    assert constant == pytest.approx(1 + 0.5 * 4, rel=1e-3)


def test_distances_between_gaussians():
    torch.manual_seed(0)
    a, b = torch.randn(2, 3000, 4)
    assert metrics.frechet_distance(a, 2 * b + 1) == pytest.approx(4 * 1**2 + 4 * (2 - 1) ** 2, rel=0.05)
    assert abs(metrics.kernel_distance(a, b)) < 0.01 < 1 < metrics.kernel_distance(a, b + 1)


@pytest.fixture
def clean():
    pixels = read(ROOT / "build/samples/astronaut.png")[60:188:2, 160:288:2]
    return torch.tensor(pixels).permute(2, 0, 1)[None] / 127.5 - 1


@pytest.mark.parametrize("t", [0, 1])
def test_algorithm_1_does_as_well_in_pytorch_as_in_the_library(clean, t):
    model = methods.Model(networks.read(methods.SHIPPED).net.eval().requires_grad_(False), methods.SHIPPED, 0.01)
    problem = problems.problems(clean, 0)["gaussian-deblurring"]
    tuning = json.loads(methods.SHIPPED.with_suffix(".json").read_text())["tuning"]
    library, pytorch = (
        methods.algorithm_1(one, t)[1].solve(one, problem, {"steps": 50} | more).images[..., 8:-8, 8:-8]
        for one, more in ((model, {}), (model._replace(aligned=True), tuning))
    )
    assert psnr(pytorch, clean[..., 8:-8, 8:-8]) == pytest.approx(psnr(library, clean[..., 8:-8, 8:-8]), abs=0.4)


def test_the_library_is_asked_to_undo_the_same_damage_as_the_baselines(clean):
    model = methods.Model(None, methods.SHIPPED, 0)
    for name, problem in problems.problems(clean, 0).items():
        restored = methods.ours("fast", 0).solve(model, problem, {"steps": 4}).images
        assert (problem.seen.operator(restored) - problem.seen.y).std() < 1.3 * problem.seen.sigma, name
        assert psnr(restored, clean) > psnr(problem.seen.guess, clean), name


def tiny_study(photos, folder, **options):
    torch.manual_seed(0)
    tiny = networks.build("prior", {"widths": [8], "blocks": [1], **options})
    export.export(tiny.net, folder / "tiny.onnx", export.geometry_of(tiny.net), tiny.recipe())
    torch.save(torchvision.models.alexnet().features.state_dict(prefix="features."), folder / "alexnet.pth")
    model = "--model", folder / "tiny.onnx"
    return "training.paper", photos, folder, "--side", 32, "--count", 2, *model, "--problems", "box-inpainting"


def test_the_study_of_faces_scores_only_held_out_ones(portraits, tmp_path):
    (faces := tmp_path / "faces").mkdir()
    for name in [faces / "a.png", *islice(filter(is_held_out, (faces / f"{n}.png" for n in count())), 5)]:
        name.write_bytes((portraits / "a.png").read_bytes())
    words = *tiny_study(faces, tmp_path, white=True, size=32), "--aligned", "--alexnet", tmp_path / "alexnet.pth"
    assert "6 held-out faces are needed" in module(*words, "--count", 3, status=1)
    module(*words)
    rows = [line.replace("*", "").split(" | ") for line in (tmp_path / "table.md").read_text().splitlines()[2:]]
    assert [row[1] for row in rows] == [*methods.BASELINES, "Algorithm 1, t=0", "Algorithm 1, t=1"]
    assert all(float(row[2]) > 5 for row in rows)


def test_the_study_writes_its_table_and_plots_and_resumes(photos, tmp_path):
    words = tiny_study(photos, tmp_path, mixed=True)
    assert "--alexnet" in module(*words, "--alexnet", tmp_path / "none.pth", status=1)
    module(*words, "--alexnet", tmp_path / "alexnet.pth")
    rows = [line.replace("*", "").split(" | ") for line in (tmp_path / "table.md").read_text().splitlines()[2:]]
    assert len(rows) == 8 and all(float(row[2]) > 5 for row in rows)
    assert all((tmp_path / f"{plot}.png").stat().st_size > 10_000 for plot in ("tradeoff", "lipschitz"))

    (kept,) = tmp_path.glob("runs-*.json")
    runs = json.loads(kept.read_text())
    next(run for name, run in runs.items() if name.startswith('["box-inpainting", "D-Flow"'))["PSNR"] = 99
    kept.write_text(json.dumps(runs))
    module(*words, "--alexnet", tmp_path / "alexnet.pth", "--beside", tmp_path / "tiny.onnx")
    assert "**99.00**" in (tmp_path / "table.md").read_text()
