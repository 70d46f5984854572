"""Time and peak memory of the command on large photos."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PIL import Image

from . import common
from .common import Row

CASES = [
    (1896, 1264, "denoise"),
    (6000, 4000, "denoise"),
    (12240, 8160, "denoise"),
    (6000, 4000, "deblur --gaussian 1.6"),
]


def rows() -> Iterator[Row]:
    yield "Task", "Megapixels", "Seconds", "Seconds a megapixel", "Peak MB beyond input and output"
    for width, height, task in CASES:
        with tempfile.TemporaryDirectory() as folder:
            source, image = Path(folder) / "large.tif", common.noisy(common.large(width, height), 10)
            Image.fromarray(image).save(source)
            # A child of this process would be charged with the memory that it forked from.
            line = ["/usr/bin/time", "-f", "%M", "build/bin/flowrestore", *task.split(), str(source)]
            seconds, done = common.timed(partial(subprocess.run, line, check=True, capture_output=True))
        size, beyond = common.megapixels(image), (1024 * int(done.stderr) - 2 * image.nbytes) / 1e6
        yield task.split()[0], f"{size:.1f}", f"{seconds:.1f}", f"{seconds / size:.2f}", f"{beyond:.0f}"
