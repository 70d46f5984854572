import functools

import numpy as np
import pytest
import skimage.data
from PIL import Image
from release import archive, run


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    """Unpacks an archive outside the checkout, into a folder with an awkward name."""

    @functools.cache
    def unpack(kind):
        folder, path = tmp_path_factory.mktemp("unpacked") / "dossier é", archive(kind)
        folder.mkdir()
        run(*(["unzip", "-q"] if path.suffix in (".zip", ".whl") else ["tar", "-xf"]), path, cwd=folder)
        return next(folder.iterdir()) if kind.endswith("sdk") else folder

    return unpack


@pytest.fixture(scope="session")
def sdk(unpacked):
    return unpacked("sdk")


@pytest.fixture(scope="session")
def photo(tmp_path_factory):
    clean = skimage.data.coffee()[100:148, 200:264]
    path = tmp_path_factory.mktemp("photo") / "café.png"
    noisy = clean + np.random.default_rng(0).normal(0, 15, clean.shape)
    Image.fromarray(np.clip(noisy, 0, 255).astype(np.uint8)).save(path)
    return path


@pytest.fixture
def command(sdk, photo, tmp_path):
    """What the Linux SDK's command makes of the photo."""

    def restore(*arguments):
        run(sdk / "bin/flowrestore", *arguments, photo, "--force", "-o", "expected.png", cwd=tmp_path)
        return np.asarray(Image.open(tmp_path / "expected.png"))

    return restore
