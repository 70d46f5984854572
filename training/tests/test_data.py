import numpy as np
import pytest

from training import noise
from training import photos as photo_folder
from training.patches import Patches
from training.spectrum import bands


def test_white_noise_has_its_sigma_in_every_band():
    assert bands(np.random.default_rng(0).normal(0, 0.2, (256, 256, 3))) == pytest.approx([0.2] * 6, rel=0.1)


def test_samples_are_in_range_and_told_their_noise(photos):
    rng = np.random.default_rng(0)
    patches = Patches(photo_folder.load(photo_folder.find(photos, held_out=False), 64), 64)
    samples = [noise.mixed(rng, patches.draw(rng)) for _ in range(300)]
    assert all(np.abs(s.clean).max() <= 1 and np.isfinite(s.noisy).all() for s in samples)
    assert 0.15 < np.mean([s.grain[:8].any() for s in samples]) < 0.45
    ratios = [np.sqrt(np.mean(bands(s.noisy - s.clean) ** 2)) / s.sigma for s in samples if s.grain[:6].any()]
    assert np.median(ratios) == pytest.approx(1, abs=0.1)


def test_no_photo_is_on_both_sides_of_the_split(tmp_path):
    for i in range(100):
        (tmp_path / f"{i}.png").touch()
    training, held_out = (set(photo_folder.find(tmp_path, side)) for side in (False, True))
    assert held_out and not training & held_out and len(training | held_out) == 100
