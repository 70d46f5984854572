import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
os.environ["ORT_DISABLE_TELEMETRY"] = "1"


def run(*words, status=0):
    done = subprocess.run(list(map(str, words)), cwd=ROOT, capture_output=True, text=True, timeout=900)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def module(name, *words, status=0):
    return run(sys.executable, "-m", name, *words, status=status)


@pytest.fixture(scope="session")
def photos(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("photos"), np.random.default_rng(0)
    (folder / "more").mkdir()
    for name in ("a.png", "more/b.JPG", "c.webp"):
        Image.fromarray(rng.integers(0, 256, (12, 10, 3), np.uint8)).resize((80, 96), Image.BICUBIC).save(folder / name)
    return folder


@pytest.fixture(scope="session")
def portraits(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portraits")
    Image.open(ROOT / "build/samples/astronaut.png").crop((145, 36, 305, 196)).resize((240, 240)).save(folder / "a.png")
    return folder
