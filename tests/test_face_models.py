"""Other people's face restorers as the slider's detailed end. Each is a few operators with a published signature."""

import numpy as np
import pytest
from conftest import COMMAND, ROOT, run
from PIL import Image
from test_detail_models import distance, enlarging, model, number

FACE = "float[1,3,512,512] input"
EYES = [(107, 93), (151, 95)]  # of the portrait, once it is enlarged again


def dotting(black=-1, white=1, extra=""):
    """Draws a white dot where the template has each eye, and clips to its range."""
    pads = ("236,189,268,315", "236,315,268,189")
    dots = " ".join(
        f"p{i} = Constant<value_ints=[0,0,{pad[:7]},0,0,{pad[8:]}]>() d{i} = Pad(dot, p{i})"
        for i, pad in enumerate(pads)
    )
    return f"""shape = Constant<value_ints=[1,3,8,8]>() {number("low", black)} {number("high", white)}
        {number("span", white - black)} dot = Expand(span, shape) {dots} both = Add(d0, d1)
        {extra or "drawn = Identity(both)"} sum = Add(input, drawn) output = Clip(sum, low, high)"""


SIGNATURES = {
    "GFPGAN": {"body": dotting(), "inputs": FACE},
    "any size": {"body": dotting()},
    "from 0 to 1": {"body": dotting(0, 1), "inputs": FACE},
    "CodeFormer": {
        "body": dotting(extra="w = Cast<to=1>(weight) twice = Add(w, w) drawn = Mul(both, twice)"),
        "inputs": f"{FACE}, double weight",
    },
}


@pytest.fixture
def portrait(tmp_path):
    photo = Image.open(ROOT / "build/samples/astronaut.png").crop((96, 8, 384, 232))
    photo.reduce(2).save(tmp_path / "portrait.png")
    return tmp_path / "portrait.png"


@pytest.mark.parametrize("kind", SIGNATURES)
def test_their_face_is_aligned_to_the_template_and_is_the_detailed_end(kind, restored, portrait, tmp_path):
    flags = "--face-model", model(tmp_path / "theirs.onnx", **SIGNATURES[kind])
    ours, got = restored("upscale", portrait, "-t", 1), restored("upscale", portrait, "-t", 1, *flags)
    gain = (got - ours).mean(axis=2)
    for x, y in EYES:
        assert gain[y - 4 : y + 5, x - 4 : x + 5].max() > 80
    assert np.sum(gain > 80) < 60
    assert distance(got[110:150, 100:160], ours[110:150, 100:160]) < 9
    assert np.array_equal(got[:, 220:], ours[:, 220:])
    assert np.array_equal(restored("upscale", portrait, "-t", 0, *flags), restored("upscale", portrait, "-t", 0))


@pytest.mark.parametrize(
    ("signature", "flags", "reason"),
    [
        ({"body": enlarging(2)}, [], "give it as detail-model"),
        ({"body": "output = Identity(input)", "inputs": "float[1,3,64,96] input"}, [], "one square picture"),
        ({"body": f"{number('far', 1e4)} output = Add(input, far)"}, [], "from -1 to 1"),
        (SIGNATURES["GFPGAN"], ["--faces", "no"], "faces=no"),
    ],
)
def test_what_cannot_serve_is_refused_with_the_reason(signature, flags, reason, portrait, tmp_path):
    theirs = model(tmp_path / "theirs.onnx", **signature)
    done = run(COMMAND, "auto", portrait, "-o", tmp_path / "out.png", "--face-model", theirs, *flags)
    assert done.returncode != 0
    assert reason in done.stderr
    assert not (tmp_path / "out.png").exists()
