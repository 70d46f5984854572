"""Usage: make_photo.py OUTPUT

Adds noise to scikit-image's cat, by Stefan van der Walt (CC0). Beside it goes a small copy of NASA's astronaut.
"""

import sys
from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image

clean = skimage.data.chelsea()
noisy = clean + np.random.default_rng(0).normal(0, 20, clean.shape)
Image.fromarray(np.clip(np.rint(noisy), 0, 255).astype(np.uint8)).save(sys.argv[1])
Image.fromarray(skimage.data.astronaut()[8:232, 96:384]).reduce(4).save(Path(sys.argv[1]).with_name("portrait.png"))
