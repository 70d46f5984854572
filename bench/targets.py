"""The speed targets, each beside what was measured."""

import subprocess
from collections.abc import Iterator
from functools import partial
from typing import Any

import flowrestore
import numpy as np

from . import common, networks, peers
from .common import Pixels, Row


def seconds(image: Pixels, task: str, runs: int = 1, **options: Any) -> float:
    flowrestore.restore(image[:64, :64], "denoise noise=20", threads=options.get("threads", 0))  # loads the model
    return common.timed(partial(flowrestore.restore, image, task, **options), runs)[0]


def rows() -> Iterator[Row]:
    yield "Measure", "Target", "Measured"
    photo = common.large(4000, 3000)
    noisy, size = common.noisy(photo), common.megapixels(photo)
    denoise = seconds(noisy, "denoise", 3)
    yield "Denoise, 12 megapixels, against FFDNet's shape", "2x as fast", f"{size * networks.ffdnet() / denoise:.1f}x"
    in_float = seconds(noisy, "denoise", model=str(networks.WEIGHTS / "prior.onnx"))
    yield "The same in float32", "", f"{size * networks.ffdnet() / in_float:.1f}x"
    small = noisy[:400, :600]
    rival = common.timed(partial(peers.block_matching, small))[0]
    yield "Denoise, 600x400, against bm3d", "20x as fast", f"{rival / seconds(small, 'denoise', 3):.0f}x"
    two, one = (seconds(noisy, "denoise", 2, threads=n) for n in (2, 1))
    yield "Two threads against one", "1.7x", f"{one / two:.2f}x"

    quick, exact = (size * networks.ours(name) for name in ("prior-int8.onnx", "prior.onnx"))
    yield "`denoise` against its bare network call", "at most 1.25x", f"{denoise / quick:.2f}x"
    mask = np.random.default_rng(0).random(photo.shape[:2]) < 0.5
    hints = np.dstack([photo, np.zeros(photo.shape[:2], np.uint8)])
    hints[::200, ::200, 3] = 255
    tasks: list[tuple[str, Pixels, float, dict[str, Any]]] = [
        ("deblur gaussian=1.6", common.blurred(photo), 4 * quick + 2 * exact, {}),
        ("upscale", common.halved(photo), quick, {}),
        ("dejpeg", common.compressed(photo), quick, {}),
        ("inpaint steps=4", photo, 4 * exact, {"mask": mask}),
        ("colorize", photo, 2 * exact, {"hints": hints}),
    ]
    for task, image, bare, images in tasks:
        yield (
            f"`{task}` against its bare network calls",
            "at most 1.5x",
            f"{seconds(image, task, **images) / bare:.2f}x",
        )
    for task, image, _, _ in tasks[:3]:
        part = image[:256, :256] if task == "upscale" else image[:512, :512]
        ratio = seconds(part, task, solver="paper") / seconds(part, task, 3)
        yield f"`{task}`, fast against paper, 512x512", "12x as fast", f"{ratio:.0f}x"

    printed = subprocess.check_output(["build/bench/preview", "build/lib/libflowrestore.so"])
    first, median, worst = map(float, printed.split())
    yield "A frame while the slider moves, 512x512", "under 16 ms", f"{median:.1f} ms; at worst {worst:.1f}"
    yield "First 256x256 preview of 24 megapixels, from loading the library", "under 0.5 s", f"{first:.2f} s"
