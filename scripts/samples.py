"""Copy the sample photos out of scikit-image: python scripts/samples.py FOLDER.

coffee: Rachel Michetti, CC0. chelsea: Stefan van der Walt, CC0. astronaut: NASA, public domain.
"""

import sys
from pathlib import Path

from PIL import Image
from skimage import data

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
for name in ("astronaut", "chelsea", "coffee"):
    Image.fromarray(getattr(data, name)()).save(folder / f"{name}.png")
