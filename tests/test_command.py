"""What only a real process shows: terminals, signals, and files as another library reads them."""

import os
import pty
import signal
import subprocess

import numpy as np
import pytest
from conftest import COMMAND, psnr, run
from PIL import Image, ImageCms, ImageOps


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_progress_bar_on_a_terminal_and_no_partial_file(noisy_file, stop, status):
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [COMMAND, "upscale", noisy_file, "--scale=4", "--steps=1000", "--solver=paper"], stderr=theirs
    ) as process:
        os.close(theirs)
        shown = b""
        while b"%" not in shown:
            shown += os.read(ours, 1024)
        process.send_signal(stop)
    os.close(ours)
    assert b"noisy.png" in shown and process.returncode == status
    assert list(noisy_file.parent.iterdir()) == [noisy_file]


@pytest.mark.parametrize("extension", ["png", "jpg", "tif"])
def test_sideways_photo_comes_out_upright_with_its_metadata(clean, tmp_path, extension):
    profile, exif = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Camera maker"
    source, output = tmp_path / "Été.JPG", tmp_path / f"résultat.{extension}"
    Image.fromarray(np.rot90(clean)).save(source, quality=30, icc_profile=profile, exif=exif, dpi=(300, 300))
    done = run(COMMAND, "dejpeg", source, "-t", 0, "-o", output)
    assert (done.returncode, done.stderr) == (0, "")
    with Image.open(output) as result:
        assert result.info["icc_profile"] == profile and result.getexif()[0x010F] == "Camera maker"
        assert round(result.info["dpi"][0]) == 300
        assert (
            psnr(ImageOps.exif_transpose(result), clean)
            > psnr(ImageOps.exif_transpose(Image.open(source)), clean) + 0.5
        )


def test_palette_transparency_is_kept_or_warned_about(clean, tmp_path):
    source = tmp_path / "palette.png"
    Image.fromarray(clean).quantize(16).save(source, transparency=3)
    assert run(COMMAND, "denoise", source, "--noise", 8).returncode == 0
    alphas = [np.asarray(Image.open(p).convert("RGBA"))[..., 3] for p in (source, tmp_path / "palette-denoise.png")]
    assert alphas[0].min() == 0 and np.array_equal(*alphas)
    done = run(COMMAND, "denoise", source, "--format", "jpg")
    assert done.returncode == 0 and "warning" in done.stderr


def test_upscale_inverts_pillows_bicubic(clean, tmp_path):
    small = Image.fromarray(clean).resize((28, 24), Image.BICUBIC)
    small.save(tmp_path / "small.png")
    assert run(COMMAND, "upscale", tmp_path / "small.png", "--scale", 4, "--noise", 0).returncode == 0
    assert psnr(Image.open(tmp_path / "small-upscale.png").resize(small.size, Image.BICUBIC), small) > 52
