"""The trainer describes damage to a network as the library does. The library's tests read the same cases."""

import json

import numpy as np
import pytest
from conftest import ROOT

from training import conditioning
from training.damage import Damage, compression_of_step

CASES = json.loads((ROOT / "internal/network/conditioning/testdata/cases.json").read_text())


def bands(noise):
    return np.array(noise["luma"] + noise["chroma"])


def mix(noise, softness, compression, scale, finer):
    return conditioning.of_mix(Damage(bands(noise), softness, compression), scale, noise.get("clipped", False), finer)


def face(zoom=1, holed=False, noise=None, softness=0, compression=0):
    if holed:
        return conditioning.of_holes(finer=True)
    return conditioning.of_face(Damage(bands(noise), softness, compression), zoom)


KINDS = {
    "noise": lambda **damage: conditioning.of_noise(bands(damage["bands"]), damage["bands"].get("clipped", False)),
    "enlargement": conditioning.of_enlargement,
    "compression": lambda step: conditioning.of_compression(compression_of_step(step)),
    "mix": mix,
    "round": lambda passed, **rest: conditioning.of_round(passed=np.array(passed), **rest),
    "holes": conditioning.of_holes,
    "face": face,
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_the_trainer_makes_the_librarys_vector(case):
    sigma, vector = KINDS[case["kind"]](**case["damage"])
    assert [sigma, *vector] == pytest.approx([case["sigma"], *case["vector"]], abs=2e-6)


def test_every_kind_has_a_case():
    assert {case["kind"] for case in CASES} == set(KINDS)
