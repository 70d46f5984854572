"""Run by .ci/webgpu, and so not named for pytest to find."""

import os
import time
from contextlib import closing
from functools import partial

import pytest
from conftest import COMMAND, LINK, ROOT, compile_c, psnr, run
from PIL import Image

from gpucheck.isolation import FAILED, PASSED, Runner


def in_debian13(*words, program=COMMAND):
    done = run(ROOT / ".ci/debian13", "env", "XDG_RUNTIME_DIR=/tmp", program, *words)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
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


def test_the_gpu_check_passes_at_a_tiny_size(tmp_path):
    compile_c(ROOT / "gpucheck/fake_cuda.c", tmp_path / "libcuda.so.1", "-shared", "-fPIC")
    command = f"--chdir={ROOT}/build/gpu-check", f"LD_LIBRARY_PATH={tmp_path}", "python3", "-m", "gpucheck"
    flags = "--megapixels", 0.006, 0.007, "--runs", 1, "--patience", 900, "--seconds", 3600  # It is no test of speed.
    in_debian13(*command, tmp_path / "report.md", *flags, program="env")
    rows = [line.split(" | ") for line in (tmp_path / "report.md").read_text().splitlines()]
    seen = {
        case: text
        for device, case, outcome, text in filter(lambda row: len(row) == 4, rows)
        if (device, outcome) == ("| webgpu", "ok")
    }
    tasks = run(ROOT / "build/gpu-check/gpucheck/ask", "tasks").stdout.split()
    assert len(tasks) >= 10 and all(f"`{task}`, 0.006 MP" in seen for task in tasks)
    assert {"start-up", "`denoise`, 0.007 MP", "first preview of 0.007 MP", "two engines at once", "cancelling"} < set(
        seen
    )
    assert "dB from the CPU's" in seen["`upscale`, 0.006 MP"] and "724 MB taken" in seen["300 MB of memory left"]


@pytest.mark.parametrize(
    ("case", "seconds", "says"),
    [
        (partial(os._exit, 9), 60, "status 9"),
        (partial(time.sleep, 60), 0.1, "no answer"),
        (partial(int, "x"), 60, "ValueError"),
    ],
)
def test_the_gpu_check_goes_on_after_a_failure(case, seconds, says):
    with closing(Runner()) as runner:
        status, seen = runner.run(case, seconds)
        assert status == FAILED and says in seen
        assert runner.run(os.getcwd, 60) == (PASSED, os.getcwd())
