import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

os.environ["ORT_DISABLE_TELEMETRY"] = "1"

ROOT = Path(__file__).resolve().parent.parent
LIBRARIES = ROOT / "build/lib"
LINK = f"-L{LIBRARIES}", f"-Wl,-rpath,{LIBRARIES}", "-lflowrestore", "-lm"
COMMAND = ROOT / "build/bin/flowrestore"


def psnr(a, b):
    return 10 * np.log10(255**2 / max(np.mean((np.asarray(a, float) - np.asarray(b, float)) ** 2), 1e-10))


def run(*words, **environment):
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, env=os.environ | environment)


def compile_c(source, output, *flags):
    done = run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{ROOT}/include", source, "-o", output, *flags)
    assert done.returncode == 0, done.stderr
    return output


@pytest.fixture(scope="session")
def clean():
    return np.asarray(Image.open(ROOT / "build/samples/astronaut.png"))[50:146, 160:272]


@pytest.fixture(scope="session")
def noisy(clean):
    return np.clip(np.rint(clean + np.random.default_rng(0).normal(0, 25, clean.shape)), 0, 255).astype(np.uint8)


@pytest.fixture
def noisy_file(noisy, tmp_path):
    Image.fromarray(noisy).save(tmp_path / "noisy.png")
    return tmp_path / "noisy.png"


@pytest.fixture
def restored(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWRESTORE_MODELS", str(tmp_path / "models"))

    def restored(task, file, *flags):
        done = run(COMMAND, task, file, "-o", tmp_path / "out.png", "--force", *flags)
        assert (done.returncode, done.stderr) == (0, "")
        return np.asarray(Image.open(tmp_path / "out.png"), float)

    return restored
