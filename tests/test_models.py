"""Models of other people's making, through --model."""

import shutil

import numpy as np
import onnx
import pytest
from conftest import COMMAND, ROOT, run
from PIL import Image

SIGNATURE = "float[N,3,H,W] x, float[N] s, float[N] t"


def model(path, inputs=SIGNATURE, output="float[N,3,H,W] v", body="v = Neg(x)", **metadata):
    graph = onnx.parser.parse_model(f'<ir_version: 8, opset_import: ["" : 17]> m ({inputs}) => ({output}) {{ {body} }}')
    onnx.helper.set_model_props(graph, {f"flowrestore.{key}": str(value) for key, value in metadata.items()})
    onnx.save(graph, path)
    return path


def denoise(file, path):
    return run(COMMAND, "denoise", file, "--noise", 51, "--model", path, "-o", file.with_name("out.png"))


# Format 1, as released: this must open in every later version.
FORMAT_1 = {"format": 1, "multiple": 8, "halo": 16, "size": 0, "s_min": 0.1, "s_max": 0.99, "grain": "false"}


@pytest.mark.parametrize(
    "options", [{}, FORMAT_1, {"inputs": "float[1,3,40,24] x, float[1] s, float[1] t", "output": "float[1,3,40,24] v"}]
)
def test_model_gives_its_average_denoiser(noisy, noisy_file, tmp_path, options):
    done = denoise(noisy_file, model(tmp_path / "modèle à moi.onnx", **options))
    assert (done.returncode, done.stderr) == (0, "")
    s = 1 / (1 + 51 / 127.5)  # with v = -x, D = s * s * y
    assert np.abs(np.asarray(Image.open(tmp_path / "out.png")) - (127.5 + s * s * (noisy - 127.5))).max() < 0.51


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"inputs": "float[N,3,H,W] x, float[N] s"}, "no input t"),
        ({"output": "float[N,3,H,W] y", "body": "y = Neg(x)"}, "no output v"),
        ({"inputs": "float[N,4,H,W] x, float[N] s, float[N] t", "output": "float[N,4,H,W] v"}, "input x [N,3,H,W]"),
        ({"inputs": "float[N,3,H,W] x, double[N] s, float[N] t"}, "float32 input s"),
        ({"inputs": SIGNATURE + ", float[N] label", "body": "v = Mul(x, label)"}, "label"),
        ({"output": "float[N,3,A,B] v", "body": "v = Concat<axis=2>(x, x)"}, "does not run as a flow map"),
        ({"body": "z = Sub(x, x) v = Div(z, z)"}, "NaN"),
        ({"format": 3}, "update flowrestore"),
        ({"format": 2, "mixed": "true"}, "needs flowrestore.grain"),
        ({"format": 2, "mender": '"other.onnx"'}, "needs flowrestore.mixed"),
        ({"format": 2, "grain": "true", "mixed": "true", "mender": '"../other.onnx"'}, "a file beside it"),
        ({"halo": "wide"}, "flowrestore.halo"),
        ({"multiple": 0}, "out of range"),
    ],
)
def test_wrong_model_is_explained(noisy_file, tmp_path, options, cause):
    done = denoise(noisy_file, model(tmp_path / "wrong.onnx", **options))
    assert done.returncode == 1
    assert cause in done.stderr and "wrong.onnx" in done.stderr and done.stderr.count("\n") == 1


def test_a_model_of_white_noise_serves_all_but_auto(noisy, noisy_file, tmp_path):
    flags = "--model", model(tmp_path / "plain.onnx", **FORMAT_1), "-o", tmp_path / "out.png", "--force"
    done = run(COMMAND, "auto", noisy_file, *flags)
    assert done.returncode == 1 and "auto needs a model that was trained on mixed damage" in done.stderr
    for task, scale in (
        ("deblur", 1),
        ("dejpeg", 1),
        ("colorize", 1),
        ("upscale --scale 4", 4),
        ("upscale --scale 5", 5),
    ):
        assert run(COMMAND, *task.split(), noisy_file, "--steps", 1, *flags).returncode == 0
        assert Image.open(tmp_path / "out.png").width == scale * noisy.shape[1]


def test_a_models_mender_is_taken_from_beside_it_when_it_is_needed(noisy_file, tmp_path):
    shipped = ROOT / "internal/network/weights"

    def upscale(path):
        done = run(COMMAND, "upscale", noisy_file, "--noise", 0, "--model", path, "-o", tmp_path / "up.png", "--force")
        return done.stderr or (tmp_path / "up.png").read_bytes()

    prior = shutil.copy(shipped / "prior.onnx", tmp_path)
    assert denoise(noisy_file, prior).returncode == 0
    assert "needs mender.onnx beside it" in upscale(prior)
    model(tmp_path / "mender.onnx", **FORMAT_1)
    assert "must know mixed damage" in upscale(prior)
    shutil.copy(shipped / "mender.onnx", tmp_path)
    assert upscale(prior) == upscale(shipped / "mender.onnx") and Image.open(tmp_path / "up.png").format == "PNG"


def test_a_pair_is_added_whole_or_not_at_all(noisy_file, tmp_path, monkeypatch):
    shipped, folder = ROOT / "internal/network/weights", tmp_path / "models"
    monkeypatch.setenv("FLOWRESTORE_MODELS", str(folder))
    prior = shutil.copy(shipped / "prior.onnx", tmp_path)
    assert "mender.onnx" in run(COMMAND, "models", "add", prior).stderr
    model(tmp_path / "mender.onnx", **FORMAT_1)
    assert "must know mixed damage" in run(COMMAND, "models", "add", prior).stderr and not any(folder.iterdir())
    shutil.copy(shipped / "mender.onnx", tmp_path)
    shutil.copy(noisy_file, folder / "mender.onnx")
    assert "named mender already" in run(COMMAND, "models", "add", prior).stderr
    assert (folder / "mender.onnx").read_bytes() == noisy_file.read_bytes()
    assert run(COMMAND, "models", "add", prior, "--force").returncode == 0
    assert run(COMMAND, "upscale", noisy_file, "--model", "prior", "-o", tmp_path / "up.png").returncode == 0


def test_a_checkouts_build_finds_the_large_model_by_name(noisy_file, tmp_path):
    results = []
    for flags in ([], ["--model", "large"], ["--model", ROOT / "models/large.onnx"]):
        done = run(COMMAND, "upscale", noisy_file, *flags, "-o", tmp_path / "up.png", "--force")
        assert done.returncode == 0, done.stderr
        results.append(np.asarray(Image.open(tmp_path / "up.png"), float))
    assert (results[1] == results[2]).all() and 0 < np.std(results[0] - results[1]) < 10


@pytest.mark.parametrize("length", [0, 40])
def test_corrupt_model_is_explained(noisy_file, tmp_path, length):
    path = model(tmp_path / "cut.onnx")
    path.write_bytes(path.read_bytes()[:length])
    done = denoise(noisy_file, path)
    assert done.returncode == 1 and "cut.onnx is not an ONNX model" in done.stderr
