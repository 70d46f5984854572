import subprocess
from pathlib import Path

import numpy as np
import pytest
import skimage.data
from PIL import Image

COMMAND = Path(__file__).parents[2] / "build/bin/flowrestore"


@pytest.fixture(scope="session")
def photo():
    """A small, noisy, read-only RGB photo."""
    clean = skimage.data.astronaut()[80:120, 180:236]
    noisy = np.clip(clean + np.random.default_rng(0).normal(0, 15, clean.shape), 0, 255).astype(np.uint8)
    noisy.flags.writeable = False
    return noisy


@pytest.fixture
def command(tmp_path):
    """Runs the command with the arguments of restore()."""

    def saved(name, value):
        if not isinstance(value, np.ndarray):
            return str(value)
        Image.fromarray(value).save(tmp_path / f"{name}.png")
        return str(tmp_path / f"{name}.png")

    def run(image, task, t=0.5, **params):
        flags = [f"--{name.replace('_', '-')}={saved(name, value)}" for name, value in params.items()]
        output = tmp_path / "output.png"
        subprocess.run(
            [COMMAND, task, saved("input", image), "-t", str(t), "-o", output, "--force", *flags], check=True
        )
        return np.asarray(Image.open(output))

    return run
