from contextlib import suppress

import numpy as np
import pytest
import torch

from training import damage, deblurring, noise, photons
from training import photos as photo_folder
from training.conditioning import MIXED, ROUND
from training.patches import Patches
from training.spectrum import bands, convolved, gaussian


def test_white_noise_has_its_sigma_in_every_band():
    assert bands(np.random.default_rng(0).normal(0, 0.2, (256, 256, 3))) == pytest.approx([0.2] * 6, rel=0.1)


def test_samples_are_in_range_and_describe_their_noise(photos):
    rng = np.random.default_rng(0)
    patches = Patches(photo_folder.load(photo_folder.find(photos, held_out=False), 64), 64)
    samples = [noise.mixed(rng, patches.draw(rng)) for _ in range(300)]
    assert all(np.abs(s.clean).max() <= 1 and np.isfinite(s.noisy).all() for s in samples)
    assert 0.5 < np.mean([s.conditioning[:8].any() for s in samples]) < 0.75
    # On a flat patch, all that changes is noise.
    samples = [noise.mixed(rng, np.zeros((64, 64, 3), np.float32)) for _ in range(600)]
    coloured = [s for s in samples if s.conditioning[:6].any() and not s.conditioning[MIXED]]
    ratios = [np.sqrt(np.mean(bands(s.noisy - s.clean) ** 2)) / s.sigma for s in coloured]
    assert 0.95 < np.median(ratios) < np.exp(noise.UNDERSTATEMENT) + 0.05, "camera noise is understated on purpose"


@pytest.mark.parametrize("scale", [1, 2, 3, 4])
def test_damage_moves_nothing_and_its_softness_is_what_a_spot_shows(scale):
    rng, side = np.random.default_rng(0), 48
    place = (np.arange(side * scale) + 0.5) / scale - side / 2
    spot = np.exp(-(place[:, None] ** 2 + place**2) / 2)[..., None].repeat(3, 2).astype(np.float32) * 0.8
    centres, errors = [], []
    for _ in range(900):
        photo, _, truth = damage.damaged(rng, spot, scale)
        if not truth.bands.any() and truth.compression < 0.04:
            middle = photo[20:28, 20:28].mean(2)
            centres.append([np.average(np.arange(8) - 3.5, weights=middle.sum(axis)) for axis in (0, 1)])
            variance = 1 + truth.softness**2
            errors.append(middle[3:5, 3:5].mean() / (0.8 / variance * np.exp(-0.25 / variance)))
    assert np.abs(np.mean(centres, axis=0)).max() < 0.05
    assert len(errors) > 10 and np.median(errors) == pytest.approx(1, abs=0.1)


def test_no_photo_is_on_both_sides_of_the_split(tmp_path):
    for i in range(100):
        (tmp_path / f"{i}.png").touch()
    training, held_out = (set(photo_folder.find(tmp_path, side)) for side in (False, True))
    assert held_out and not training & held_out and len(training | held_out) == 100


def test_rounds_of_a_deblurring_close_in_on_the_patch_and_describe_their_noise(photos):
    def rounds(patch):
        deblurrings, smoothed = deblurring.rounds(rng, patch), None
        with suppress(StopIteration):
            while True:
                yield (sample := deblurrings.send(smoothed))
                planes = torch.tensor(sample.noisy).permute(2, 0, 1)
                smoothed = (
                    torch.nn.functional.avg_pool2d(planes, 3, 1, 1, count_include_pad=False).permute(1, 2, 0).numpy()
                )

    rng = np.random.default_rng(0)
    patches = Patches(photo_folder.load(photo_folder.find(photos, held_out=False), 64), 64)
    runs = [list(rounds(patches.draw(rng))) for _ in range(20)]
    assert all([2 * s.conditioning[ROUND] for s in run] == [1, 2, 3, 3, 3][: len(run)] for run in runs)
    assert (
        np.median([np.std(run[-1].noisy - run[-1].clean) / np.std(run[0].noisy - run[0].clean) for run in runs]) < 0.5
    )
    firsts = [next(deblurring.rounds(rng, np.zeros((64, 64, 3), np.float32))) for _ in range(40)]
    ratios = [np.sqrt(np.mean(bands(s.noisy) ** 2)) / s.sigma for s in firsts if not s.conditioning[MIXED]]
    assert 0.45 < np.median(ratios) < max(ratios) < 1


def test_the_step_for_shot_noise_nears_its_minimum_and_white_pixels_only_pull_up():
    rng, gain, peak, doubt = np.random.default_rng(0), gaussian(64, 1.5), 20, 0.1
    z = convolved(rng.normal(0, 2, (64, 64, 3)), gain).clip(-0.9, 0.4)
    blurred = convolved(z, gain)
    photo = photons.counted(rng, blurred, peak).clip(max=0.99)
    assert np.std(photo - blurred) == pytest.approx(photons.level(peak), rel=0.1)

    def slope(d):
        return np.std(convolved((convolved(z + d, gain) - photo) / (blurred + 1), gain) + doubt * d)

    assert slope(photons.move(photo, z, gain, peak, doubt)) < 0.05 * slope(0)
    white = np.ones_like(z)
    assert photons.move(white, 1.2 * white, gain, peak, doubt).min() > 0
