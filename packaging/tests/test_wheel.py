"""The Python package, in clean environments outside the checkout."""

import shutil
import sys

import numpy as np
import pytest
from PIL import Image
from release import ROOT, SAMPLES, VERSION, archive, run


def committed_checkout(folder):
    """A clone that also has the files which a build needs, and which a checkout may hold untracked."""
    run("git", "clone", "--quiet", ROOT, folder)
    for path in (*ROOT.glob("internal/network/weights/*.onnx"), ROOT / "docs/model-card.md"):
        shutil.copy(path, folder / (name := path.relative_to(ROOT)))
        run("git", "add", "--force", name, cwd=folder)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    run("git", *author, "commit", "--quiet", "--allow-empty", "--message", "Add the weights", cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_install_and_run_the_example(source, photo, command, tmp_path):
    python, clone = tmp_path / "environment/bin/python", tmp_path / "clone"
    run(sys.executable, "-m", "venv", tmp_path / "environment")
    install = [python, "-m", "pip", "install", "--quiet", "--no-compile"]
    run(*install, archive("wheel") if source == "wheel" else f"git+{committed_checkout(clone).as_uri()}", cwd=tmp_path)
    shutil.rmtree(clone, ignore_errors=True)

    without_pillow = """
import flowrestore, importlib.resources, numpy
typed = importlib.resources.files(flowrestore).joinpath("py.typed").is_file()
print(flowrestore.__version__, typed, flowrestore.restore(numpy.zeros((4, 5), "B"), "upscale").shape)
"""
    assert run(python, "-c", without_pillow, cwd=tmp_path) == f"{VERSION} True (8, 10)\n"
    assert run(python, "-m", "flowrestore", "--version", cwd=tmp_path) == f"flowrestore {VERSION}\n"
    run(python.with_name("flowrestore"), "auto", photo, "-o", "résultat.png", cwd=tmp_path)
    np.testing.assert_array_equal(Image.open(tmp_path / "résultat.png"), command("auto"))
    run(python.with_name("flowrestore"), "inspect", SAMPLES / "sideways.heic", cwd=tmp_path)
    run(*install, "pillow")
    auto = (
        "import flowrestore, sys, PIL.Image\nflowrestore.restore(PIL.Image.open(sys.argv[1]), 'auto').save('auto.png')"
    )
    run(python, "-c", auto, photo, cwd=tmp_path)
    np.testing.assert_array_equal(Image.open(tmp_path / "auto.png"), command("auto"))
    run(python, shutil.copy(ROOT / "examples/denoise.py", tmp_path), photo, "clean.png", cwd=tmp_path)
    np.testing.assert_array_equal(Image.open(tmp_path / "clean.png"), command("denoise"))
