"""Other people's models as the slider's detailed end. Each is a few operators with a published signature."""

import numpy as np
import onnx
import pytest
from conftest import COMMAND, run
from PIL import Image, ImageFilter

PICTURE = "float[1,3,H,W] input"
MASKED = "float[1,3,64,64] image, float[1,1,64,64] mask"


def number(name, value):
    return f"{name} = Constant<value_float={float(value)}>()"


def enlarging(scale, source="input", result="output"):
    return f'k = Constant<value_floats=[1.0,1.0,{scale}.0,{scale}.0]>() {result} = Resize<mode="nearest">({source},,k)'


def mean_fill(known="known"):
    """Fills with the mean of what is known around each pixel."""
    pool = "AveragePool<kernel_shape=[25,25],pads=[12,12,12,12]>"
    return f"""a = {pool}(image) b = {pool}({known}) {number("tiny", 1e-4)} c = Add(b, tiny) mean = Div(a, c)
        hole = Sub(one, {known}) part = Mul(mean, hole) filled = Add(part, image)"""


def model(path, body, inputs=PICTURE, output="float[1,3,A,B] output"):
    onnx.save(
        onnx.parser.parse_model(f'<ir_version: 8, opset_import: ["" : 17]> m ({inputs}) => ({output}) {{ {body} }}'),
        path,
    )
    return path


def fine(pixels):
    blurred = Image.fromarray(pixels.astype(np.uint8)).filter(ImageFilter.GaussianBlur(2))
    return pixels - np.asarray(blurred)


def distance(a, b):
    return np.sqrt(np.mean((a - b) ** 2))


SIGNATURES = {
    "brightens": {"body": f"{number('lift', 0.05)} lifted = Add(input, lift) {enlarging(2, 'lifted')}"},
    "half precision": {"body": enlarging(2), "inputs": "float16[1,3,H,W] input", "output": "float16[1,3,A,B] output"},
    "bytes": {"body": enlarging(2), "inputs": "uint8[1,3,H,W] input", "output": "uint8[1,3,A,B] output"},
    "gives 0 to 255": {"body": f"{number('white', 255)} wide = Mul(input, white) {enlarging(2, 'wide')}"},
    "fixed size": {"body": enlarging(2), "inputs": "float[1,3,24,40] input"},
    "multiples of 8": {
        "body": f"a = SpaceToDepth<blocksize=8>(input) b = DepthToSpace<blocksize=8>(a) {enlarging(2, 'b')}"
    },
}


@pytest.mark.parametrize("kind", SIGNATURES)
def test_the_detailed_end_is_theirs_with_our_low_frequencies(kind, restored, noisy, noisy_file, tmp_path):
    flags = "--detail-model", model(tmp_path / "theirs.onnx", **SIGNATURES[kind])
    ours, got = restored("upscale", noisy_file, "-t", 0), restored("upscale", noisy_file, "-t", 1, *flags)
    theirs = noisy.repeat(2, 0).repeat(2, 1).astype(float)
    assert distance(fine(got), fine(theirs)) < 0.2 * distance(fine(ours), fine(theirs))
    assert abs(got.mean() - ours.mean()) < 1


def test_the_faithful_end_is_ours_at_any_size_and_depth(restored, noisy, noisy_file, tmp_path):
    flags = "--detail-model", model(tmp_path / "x4.onnx", enlarging(4))
    assert (restored("denoise", noisy_file, "-t", 0, *flags) == restored("denoise", noisy_file, "-t", 0)).all()
    assert restored("upscale", noisy_file, "--scale", 3, *flags).shape[1] == 3 * noisy.shape[1]
    grey = noisy[..., 1].astype(np.uint16) * 257
    Image.fromarray(grey).save(tmp_path / "grey.png")
    kept, quiet = (
        restored("denoise", tmp_path / "grey.png", "-t", 1, *flags),
        restored("denoise", tmp_path / "grey.png", "-t", 0),
    )
    assert kept.shape == grey.shape and distance(kept, grey) < 0.4 * distance(quiet, grey)


@pytest.mark.parametrize(
    "body",
    [
        f"{number('one', 1)} known = Sub(one, mask) {mean_fill()} {number('white', 255)} output = Mul(filled, white)",
        f"{number('one', 1)} {mean_fill('mask')} output = Identity(filled)",
    ],
    ids=["as LaMa", "with a mask of what is known"],
)
def test_a_model_that_takes_a_mask_fills(body, restored, tmp_path):
    ramp = (np.indices((96, 150)).sum(0) // 2 + 60).astype(np.uint8)[..., None].repeat(3, 2)
    holes = np.zeros(ramp.shape[:2], bool)
    holes[10:13, 20:140] = holes[50:74, 60:84] = True
    Image.fromarray(np.where(holes[..., None], 0, ramp).astype(np.uint8)).save(tmp_path / "in.png")
    Image.fromarray(holes).save(tmp_path / "mask.png")
    task = "inpaint", tmp_path / "in.png", "--mask", tmp_path / "mask.png", "-t", 1, "--steps", 2
    got = restored(*task, "--detail-model", model(tmp_path / "filler.onnx", body, MASKED))
    assert (got[~holes] == ramp[~holes]).all() and distance(got[holes], ramp[holes]) < 6
    assert (got != restored(*task)).any()


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.onnx", {"body": "output = Neg(input)"}, "does not look like that picture"),
        ("a.onnx", {"body": "output = Concat<axis=2>(input, input)"}, "does not turn a picture into one of 1 to 8"),
        ("a.onnx", {"body": "output = Mul(input, w)", "inputs": PICTURE + ", float[1] w"}, "it must take a picture"),
        (
            "a.onnx",
            {"body": "output = Mul(x, t)", "inputs": "float[1,3,H,W] x, float[1] s, float[1] t"},
            "give it as model",
        ),
        ("a.onnx", {"body": "output = their.domain.Sharpen(input)"}, "Sharpen"),
        (
            "a.onnx",
            {"body": f"{number('one', 1)} {mean_fill('mask')} output = Identity(filled)", "inputs": MASKED},
            "for inpaint",
        ),
        ("a.pth", {"body": "output = Identity(input)"}, "convert it to ONNX"),
        ("a.param", {"body": "output = Identity(input)"}, "ncnn"),
    ],
)
def test_a_model_that_cannot_serve_is_refused_with_the_reason(name, options, cause, noisy_file, tmp_path):
    done = run(COMMAND, "denoise", noisy_file, "--detail-model", model(tmp_path / name, **options))
    assert done.returncode == 1 and cause in done.stderr and name in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize(("location", "status"), [("lift.data", 0), ("../lift.data", 1)])
def test_weights_are_read_only_from_the_models_own_folder(location, status, noisy_file, tmp_path):
    (folder := tmp_path / "theirs").mkdir()
    (folder / location).write_bytes(np.zeros(3, np.float32).tobytes())
    graph = onnx.load(model(folder / "a.onnx", "output = Add(input, lift)"))
    lift = graph.graph.initializer.add(name="lift", dims=[1, 3, 1, 1], data_type=onnx.TensorProto.FLOAT)
    lift.data_location = onnx.TensorProto.EXTERNAL
    lift.external_data.add(key="location", value=location)
    (folder / "a.onnx").write_bytes(graph.SerializeToString())
    assert run(COMMAND, "denoise", noisy_file, "--detail-model", folder / "a.onnx").returncode == status


def test_models_are_added_named_and_removed(restored, noisy_file, tmp_path):
    assert "no models" in run(COMMAND, "models").stdout
    file = model(tmp_path / "blocky.onnx", enlarging(2))
    flow = model(tmp_path / "flow.onnx", "v = Neg(x)", "float[N,3,H,W] x, float[N] s, float[N] t", "float[N,3,H,W] v")
    for added, flag in ((file, "--detail-model"), (flow, "--model")):
        assert f"give it as {flag[2:]}" in run(COMMAND, "models", "add", added).stdout
        assert (restored("denoise", noisy_file, flag, added.stem) == restored("denoise", noisy_file, flag, added)).all()
    assert "already" in run(COMMAND, "models", "add", file).stderr
    assert run(COMMAND, "models", "add", file, "--force").returncode == 0
    assert run(COMMAND, "models", "add", model(tmp_path / "bad.onnx", "output = Neg(input)")).returncode == 1
    assert [line.split()[0] for line in run(COMMAND, "models").stdout.splitlines()] == ["blocky", "flow"]
    assert run(COMMAND, "models", "remove", "../blocky").returncode == 1 and file.exists()
    assert [run(COMMAND, "models", "remove", "blocky").returncode for _ in range(2)] == [0, 1]
    assert [path.name for path in (tmp_path / "models").iterdir()] == ["flow.onnx"]
