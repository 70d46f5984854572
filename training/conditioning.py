"""How each kind of damage is described to a network: a sigma in [-1, 1] units, and the conditioning vector.

That is the model's input `grain`, whose entries docs/models.md defines. It is all zero for white noise.
The library must give the same numbers: internal/network/conditioning/testdata/cases.json holds both to them.
"""

from typing import NamedTuple

import numpy as np

from . import holes
from .damage import Damage
from .spectrum import BANDS, Floats

# The indices after the six bands of the noise's spectrum.
ENLARGED, COMPRESSED, CLIPPED, MIXED, SOFTNESS, FINER, ROUND = range(BANDS, BANDS + 7)
ENTRIES = ROUND + 1
PLAIN_ENTRIES = MIXED  # for a network that knows no mixed damage

SIGMA_RANGE = (0.005, 10.0)  # 1/255 is 0.0078
LEFT_OVER = 0.3  # in sigmas: the last round's error, which is added to the noise that the data step lets through
LEAST_ZOOM = 1.01  # A face always counts as enlarged, so that its description has no jump at 1.
LAST_NUMBERED = 3  # Later rounds have the same number.


class Description(NamedTuple):
    sigma: float
    vector: Floats


def _vector(entries: dict[int, float], bands: Floats | float = 0) -> Floats:
    vector = np.zeros(ENTRIES)
    vector[:BANDS], vector[list(entries)] = bands, list(entries.values())
    return vector


def of_noise(deviations: Floats, clipped: bool = False) -> Description:
    """Noise with those six bands, which may have been clipped at black and white."""
    sigma = max(float(np.sqrt(np.mean(deviations**2))), SIGMA_RANGE[0])
    return Description(sigma, _vector({CLIPPED: clipped}, deviations / sigma - 1))


def of_enlargement(scale: float, finer: bool = False) -> Description:
    """The error of enlarging bicubically. `finer` asks for a result of twice that size."""
    return Description(0.02 * (scale + 1), _vector({ENLARGED: scale / 2, FINER: finer}))


def of_compression(sigma: float) -> Description:
    return Description(sigma, _vector({COMPRESSED: 1}))


def of_holes(finer: bool = False) -> Description:
    return Description(holes.SIGMA, _vector({ROUND: -1, FINER: finer}))


def of_mix(damage: Damage, scale: float, clipped: bool, finer: bool = False) -> Description:
    """A photo with mixed damage, once it is enlarged bicubically by `scale`."""
    jpeg, enlarging = 0.7 * damage.compression, of_enlargement(scale).sigma * (scale > 1)
    sigma = float(np.linalg.norm([0.02, np.sqrt(np.mean(damage.bands**2)), 0.04 * damage.softness, jpeg, enlarging]))
    entries = {ENLARGED: scale / 2 * (scale > 1), COMPRESSED: jpeg / sigma, SOFTNESS: damage.softness, FINER: finer}
    return Description(sigma, _vector(entries | {CLIPPED: clipped, MIXED: 1}, damage.bands / sigma - 1))


def of_face(damage: Damage, zoom: float) -> Description:
    """A face in a photo with that damage, once it is resized by `zoom` for the network. Reducing hides damage."""
    shrink = min(zoom, 1)
    seen = Damage(damage.bands * shrink, damage.softness * shrink, damage.compression * shrink)
    return of_mix(seen, max(zoom, LEAST_ZOOM), clipped=True, finer=True)


def of_round(number: int, sigma: float, passed: Floats, exact: bool, photons: bool, grey: bool) -> Description:
    """A deblurring's round, counted from 1. `passed` is the noise that the data step lets through, in each octave."""
    deviations = np.outer([np.sqrt(3), 0] if grey else [1, 1], LEFT_OVER * sigma + passed).ravel()
    description = of_noise(deviations, clipped=photons)
    description.vector[[MIXED, ROUND]] = not exact, min(number, LAST_NUMBERED) / 2
    return description
