"""What only a real process shows: terminals, signals, and files as another library reads them."""

import io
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


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "avif"])
def test_sideways_photo_comes_out_upright_with_its_metadata(clean, tmp_path, extension):
    profile, exif = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Camera maker"
    source, output = tmp_path / "Été.JPG", tmp_path / f"résultat.{extension}"
    Image.fromarray(np.rot90(clean)).save(source, quality=30, icc_profile=profile, exif=exif, dpi=(300, 300))
    done = run(COMMAND, "dejpeg", source, "-t", 0, "-o", output)
    assert (done.returncode, done.stderr) == (0, "")
    with Image.open(output) as result:
        assert result.info["icc_profile"] == profile and result.getexif()[0x010F] == "Camera maker"
        assert round(result.info["dpi"][0] if "dpi" in result.info else result.getexif()[0x011A]) == 300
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


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "avif"])
def test_adobe_rgb_that_only_exif_names_gets_a_profile(clean, tmp_path, extension):
    exif = Image.Exif()
    exif[0x8769] = {0xA001: 0xFFFF, 0xA005: {1: "R03"}}
    source, output = tmp_path / "_DSC.jpg", tmp_path / f"out.{extension}"
    Image.fromarray(clean).save(source, exif=exif)
    done = run(COMMAND, "denoise", source, "--noise", 5, "-o", output)
    assert (done.returncode, done.stderr) == (0, "")
    profile = io.BytesIO(Image.open(output).info["icc_profile"])
    shown = ImageCms.profileToProfile(Image.new("RGB", (1, 1), (150, 100, 50)), profile, ImageCms.createProfile("sRGB"))
    # By the two standards' own matrices and curves.
    assert shown.getpixel((0, 0)) == pytest.approx((167, 100, 42), abs=1.5)


def test_faces_follow_a_photo_that_is_turned_and_enlarged(clean, tmp_path):
    def packet(width, height, x, y):
        size, area = f'stDim:w="{width}" stDim:h="{height}"', f'stArea:x="{x}" stArea:y="{y}"'
        return f"<x:xmpmeta><mwg-rs:AppliedToDimensions {size}/><mwg-rs:Area {area}/></x:xmpmeta>".encode()

    exif = Image.Exif()
    exif[0x0112] = 8
    Image.fromarray(clean[:16, :24]).save(tmp_path / "a.jpg", exif=exif, xmp=packet(24, 16, 0.25, 0.1))
    assert run(COMMAND, "upscale", tmp_path / "a.jpg", "--scale", 2).returncode == 0
    assert Image.open(tmp_path / "a-upscale.jpg").info["xmp"] == packet(32, 48, 0.1, 0.75)


@pytest.mark.parametrize(
    ("given", "flags", "expected"),
    [
        ("PNG", ["-o", "-"], "PNG"),
        ("JPEG", [], "JPEG"),
        ("WEBP", [], "WEBP"),
        ("BMP", [], "PNG"),
        ("PNG", ["--format", "tif"], "TIFF"),
    ],
)
def test_standard_input_and_output(clean, noisy, tmp_path, given, flags, expected):
    source = io.BytesIO()
    Image.fromarray(noisy).save(source, given, quality=100, lossless=True, subsampling=0)
    line = [COMMAND, "denoise", "-", "--noise=25", *flags]
    done = subprocess.run(line, input=source.getvalue(), capture_output=True, cwd=tmp_path, check=True)
    result = Image.open(io.BytesIO(done.stdout))
    assert result.format == expected and psnr(result, clean) > psnr(noisy, clean) + 5
    assert done.stderr.count(b"\n") == 1 and done.stderr.strip() not in done.stdout
    assert list(tmp_path.iterdir()) == []


def test_an_image_is_not_sent_to_a_terminal(noisy_file):
    ours, theirs = pty.openpty()
    done = subprocess.run([COMMAND, "denoise", noisy_file, "-o", "-"], stdout=theirs, stderr=subprocess.PIPE)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 2 and b"terminal" in done.stderr


def test_missing_codecs_are_named(noisy_file):
    done = run(COMMAND, "denoise", noisy_file, FLOWRESTORE_CODECS=str(noisy_file.parent))
    assert done.returncode == 1 and "libvips was not found" in done.stderr


def test_a_pipe_in_a_folder_is_passed_over(noisy_file):
    os.mkfifo(noisy_file.with_name("a.png"))
    done = subprocess.run([COMMAND, "denoise", noisy_file.parent], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 and "a.png: skipped" in done.stderr and "noisy.png: " in done.stdout


def test_a_pipe_that_stays_silent_does_not_outlast_a_signal(tmp_path):
    os.mkfifo(tmp_path / "a.png")
    with subprocess.Popen([COMMAND, "inspect", tmp_path / "a.png"]) as process, open(tmp_path / "a.png", "wb"):
        process.terminate()
        assert process.wait(timeout=60) == 130


def test_bash_completes_a_flag():
    script = """eval "$("$0" completion bash)"; COMP_WORDS=("$0" upscale a.png --sca); COMP_CWORD=3
        _flowrestore; echo "${COMPREPLY[@]}"; complete -p flowrestore"""
    assert run("bash", "-c", script, COMMAND).stdout == "--scale\ncomplete -o default -F _flowrestore flowrestore\n"
