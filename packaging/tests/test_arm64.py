"""The Linux ARM64 archives, under qemu-user."""

import numpy as np
import pytest
import skimage.data
from PIL import Image
from release import ROOT, WARNINGS, run

# Debian 12's QEMU shows the program the host's /proc/cpuinfo, and the runtime crashes on that.
QEMU = ROOT / ".ci/debian13", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"


def psnr(a, b):
    return 10 * np.log10(255**2 / max(np.mean((np.asarray(a, float) - b) ** 2), 1e-10))


# The first processor has no 8-bit dot products, and the second has.
@pytest.mark.parametrize("processor", ["cortex-a72", "neoverse-n1"])
def test_the_command_agrees_with_x86_64(unpacked, photo, command, processor, tmp_path):
    run(*QEMU, "-cpu", processor, unpacked("arm64-sdk") / "bin/flowrestore", "auto", photo, "-o", tmp_path / "arm.png")
    assert psnr(Image.open(tmp_path / "arm.png"), command("auto")) > 42 > psnr(Image.open(photo), command("auto")) + 10


def test_the_c_contract(unpacked, tmp_path):
    sdk, clean = unpacked("arm64-sdk"), skimage.data.astronaut()[50:146, 160:272]
    pixels = np.rint(clean + np.random.default_rng(0).normal(0, 25, clean.shape)).clip(0, 255).astype(np.uint8)
    link = f"-L{sdk}/lib", f"-Wl,-rpath,{sdk}/lib", "-lflowrestore", "-lm"
    run("aarch64-linux-gnu-gcc", *WARNINGS, f"-I{sdk}/include", ROOT / "tests/contract.c", *link, cwd=tmp_path)
    pixels.tofile(tmp_path / "in.rgb")
    sides = map(str, pixels.shape[1::-1])
    assert run(*QEMU, "-cpu", "cortex-a72", "./a.out", "in.rgb", *sides, "out.rgb", cwd=tmp_path) == ""
    assert psnr(np.fromfile(tmp_path / "out.rgb", np.uint8).reshape(pixels.shape), clean) > psnr(pixels, clean) + 9


@pytest.mark.parametrize("name", ["lib/libflowrestore.so.1", "bin/flowrestore"])
def test_the_wheel_holds_what_was_run(unpacked, name):
    ours = (unpacked("arm64-wheel") / "flowrestore/_binding" / name).read_bytes()
    assert ours == (unpacked("arm64-sdk") / name).read_bytes()
