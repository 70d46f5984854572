"""Run by .ci/webgpu, and so not named for pytest to find."""

import pytest
from conftest import COMMAND, LINK, ROOT, compile_c, psnr, run
from PIL import Image


def in_debian13(*words, program=COMMAND):
    done = run(ROOT / ".ci/debian13", "env", "XDG_RUNTIME_DIR=/tmp", program, *words)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("task", [("denoise",), ("deblur", "--gaussian", 1, "--steps", 3), ("dejpeg", "--quality", 5)])
def test_webgpu_agrees_with_the_cpu(noisy, noisy_file, tmp_path, task):
    in_float = "--model", ROOT / "internal/network/weights/prior.onnx"  # else the CPU would use int8
    for device in ("cpu", "webgpu"):
        in_debian13(*task, noisy_file, *in_float, "--device", device, "-o", tmp_path / f"{device}.png")
    cpu, gpu = (Image.open(tmp_path / f"{device}.png") for device in ("cpu", "webgpu"))
    assert psnr(gpu, cpu) > 60 and psnr(gpu, noisy) < 30


def test_two_engines_on_two_threads(tmp_path):
    assert in_debian13("webgpu", program=compile_c(ROOT / "tests/two_engines.c", tmp_path / "two", *LINK)) == ""


def test_auto_does_not_take_a_software_adapter():
    states = dict(line.split(maxsplit=1) for line in in_debian13("devices").splitlines())
    assert states["webgpu"] == "available" and "in use" in states["cpu"]
