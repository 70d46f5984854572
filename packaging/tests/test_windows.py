"""The Windows archives, under Wine."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from release import MINGW, ROOT, SAMPLES, TESTS, WARNINGS, archive, assert_denoised, run


@pytest.fixture(scope="module")
def wine():
    """Debian 12's own Wine is too old for Go and the runtime."""
    settings = [f"WINEPREFIX={ROOT}/build/wine", "WINEDLLOVERRIDES=mscoree,mshtml=", "WINEDEBUG=-all"]
    prefix = [ROOT / ".ci/debian13", "env", "-u", "TMPDIR", "-u", "DISPLAY", *settings]
    yield lambda *command, cwd: run(*prefix, "wine", *command, cwd=cwd)
    run(*prefix, "wineserver", "--wait", cwd=ROOT)


@pytest.mark.parametrize("arguments", [["denoise", "-t", "1"], ["deblur", "--gaussian", "1.2"], ["upscale"]])
def test_the_command_agrees_with_linux(unpacked, wine, photo, command, arguments, tmp_path):
    shutil.copy(photo, tmp_path)
    wine(unpacked("windows-sdk") / "bin/flowrestore.exe", *arguments, photo.name, "-o", "résultat.png", cwd=tmp_path)
    result = np.asarray(Image.open(tmp_path / "résultat.png"), int)
    assert np.std(result - command(*arguments).astype(int)) < 1  # int8 networks round anew after the least change


def test_a_gpu_whose_dlls_are_missing_is_refused_in_words(unpacked, wine, tmp_path):
    listed = wine(unpacked("windows-sdk") / "bin/flowrestore.exe", "devices", cwd=tmp_path)
    assert "DirectML.dll is not in" in listed and "dxil.dll is not in" in listed


@pytest.fixture(scope="module")
def python():
    python = ROOT / "build/windows-python/python.exe"
    if not python.exists():
        run(
            "micromamba",
            "create",
            "-qy",
            "-p",
            python.parent,
            "-c",
            "conda-forge",
            "--platform",
            "win-64",
            "python=3.11",
        )
    return python


def test_gimps_zip_previews_and_restores_in_a_windows_python(unpacked, wine, python, photo, command, tmp_path):
    """All of the plug-in that needs neither GIMP nor GTK."""
    shutil.copytree(unpacked("windows-gimp") / "flowrestore", tmp_path / "plüg-in")
    shutil.copy(TESTS / "headless.py", tmp_path / "plüg-in")
    pixels = Image.open(photo)
    (tmp_path / "photo.raw").write_bytes(pixels.tobytes())
    wine(python, "plüg-in/headless.py", "photo.raw", *map(str, pixels.size), "result.raw", cwd=tmp_path)
    expected = command("auto")
    result = np.fromfile(tmp_path / "result.raw", np.uint8).reshape(expected.shape)
    np.testing.assert_allclose(result.astype(int), expected, rtol=0, atol=1)


def test_the_wheel_in_a_windows_python(wine, python, photo, command, tmp_path):
    # Later NumPys call functions that Wine 10's C library lacks.
    for_windows = "--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:", "--no-compile"
    run(sys.executable, "-m", "pip", "install", "-q", *for_windows, "-t", tmp_path, archive("windows-wheel"), "numpy<2")
    np.save(tmp_path / "photo.npy", Image.open(photo))
    script = "import flowrestore, numpy; numpy.save('auto.npy', flowrestore.restore(numpy.load('photo.npy'), 'auto'))"
    (tmp_path / "script.py").write_text(script)
    wine(python, "script.py", cwd=tmp_path)
    np.testing.assert_allclose(np.load(tmp_path / "auto.npy").astype(int), command("auto"), rtol=0, atol=1)
    wine(python, "-m", "flowrestore", "auto", Path(shutil.copy(photo, tmp_path)).name, "-o", "auto.png", cwd=tmp_path)
    np.testing.assert_allclose(np.asarray(Image.open(tmp_path / "auto.png"), int), command("auto"), rtol=0, atol=1)


def test_every_format_is_read_and_written_as_on_linux(unpacked, sdk, wine, tmp_path):
    (tmp_path / "été").mkdir()
    for name in ("sideways.heic", "10-bit-alpha.avif", "progressive.jpg", "12-bit.tif", "lossless.webp", "still.gif"):
        shutil.copy(SAMPLES / name, tmp_path / "été" / (name.replace(".", "-") + Path(name).suffix))
    line = ["degrade", "denoise", "été", "--noise", "1"]
    wine(unpacked("windows-sdk") / "bin/flowrestore.exe", *line, "-o", "windows/", cwd=tmp_path)
    run(sdk / "bin/flowrestore", *line, "-o", "linux/", cwd=tmp_path)
    names = [path.name for path in (tmp_path / "linux").iterdir()]
    assert len(names) == 6
    for name in names:
        windows, linux = (np.asarray(Image.open(tmp_path / system / name), int) for system in ("windows", "linux"))
        assert np.abs(windows - linux).mean() < 1, name


def test_the_c_example_with_the_sdks_dll_and_with_kritas(unpacked, wine, tmp_path):
    sdk = unpacked("windows-sdk")
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.16)
        project(user C)
        find_package(flowrestore REQUIRED)
        add_executable(denoise "{sdk}/share/doc/flowrestore/examples/denoise.c")
        target_compile_options(denoise PRIVATE {" ".join(WARNINGS)})
        target_link_libraries(denoise flowrestore::flowrestore)
    """)
    cross = ["-DCMAKE_SYSTEM_NAME=Windows", f"-DCMAKE_C_COMPILER={MINGW}gcc"]
    run("cmake", "-B", "build", *cross, f"-DCMAKE_PREFIX_PATH={sdk}", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    for folder in (sdk / "bin", unpacked("windows-krita") / "flowrestore_krita/_binding/lib"):
        assert_denoised(wine(shutil.copy(tmp_path / "build/denoise.exe", folder), cwd=tmp_path))
