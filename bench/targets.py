"""The speed targets, each beside what was measured."""

import os
import subprocess
from collections.abc import Iterator
from functools import partial
from typing import Any

import flowrestore
import numpy as np
from skimage import data

from . import common, networks, peers
from .common import Pixels, Row


def seconds(image: Pixels, task: str, runs: int = 1, **options: Any) -> float:
    flowrestore.restore(image[:64, :64], "denoise noise=20", threads=options.get("threads", 0))  # loads the model
    return common.timed(partial(flowrestore.restore, image, task, **options), runs)[0]


def _against_peers(photo: Pixels, denoise: float) -> Iterator[Row]:
    noisy, size = common.noisy(photo), common.megapixels(photo)
    kind, target = ("with", 3.5) if networks.has_dot_products() else ("without", 1.5)
    ratio = size * networks.ffdnet() / denoise
    yield f"`denoise` against FFDNet's shape, {kind} 8-bit dot products", f"{target}x as fast", f"{ratio:.2f}x"
    ratio = size * networks.real_esrgan() / seconds(common.reduced(photo, 4), "upscale scale=4")
    yield "`upscale` by 4 against Real-ESRGAN's shape", "2x as fast", f"{ratio:.1f}x"
    small = noisy[:400, :600]
    rival = common.timed(partial(peers.block_matching, small))[0]
    yield "`denoise`, 600x400, against bm3d", "20x as fast", f"{rival / seconds(small, 'denoise', 3):.0f}x"


def _against_bare_calls(photo: Pixels, denoise: float) -> Iterator[Row]:
    size = common.megapixels(photo)
    model = "mender-int8.onnx" if networks.uses_int8() else "mender.onnx"  # The prior has the same shape.
    quick = size * networks.ours(model)
    yield "`denoise` against its bare network call", "at most 1.15x", f"{denoise / quick:.2f}x"
    mask = np.random.default_rng(0).random(photo.shape[:2]) < 0.5
    tasks: list[tuple[str, Pixels, float, float, dict[str, Any]]] = [
        ("auto", common.compressed(common.noisy(photo, 8)), quick, 1.15, {}),
        ("upscale", common.reduced(photo), quick, 1.35, {}),
        ("upscale scale=4", common.reduced(photo, 4), size / 4 * networks.ours(model, finer=True), 1.35, {}),
        ("dejpeg", common.compressed(photo), quick, 1.35, {}),
        ("inpaint steps=4", photo, quick + 3 * size * networks.ours("prior.onnx"), 1.35, {"mask": mask}),
        ("deblur gaussian=1.6", common.blurred(photo), 3 * quick, 1.35, {}),
    ]
    for task, image, bare, most, images in tasks:
        took = seconds(image, task, 2, **images)
        yield f"`{task}` against its bare network calls", f"at most {most}x", f"{took / bare:.2f}x"
    yield "`deblur` against `denoise`", "at most 5x", f"{took / denoise:.1f}x"
    quarter = photo[: len(photo) // 2, : photo.shape[1] // 2]
    took = 4 * seconds(common.streaked(quarter), f"deblur motion={common.STREAK}")
    yield "The same for a lens's streak, scaled from 6 megapixels", "at most 5x", f"{took / denoise:.1f}x"
    for task in ("dust", "colorize"):
        yield f"`{task}` against `denoise`", "at most 1x", f"{seconds(photo, task, 2) / denoise:.2f}x"
    inputs = {task: image for task, image, *_ in tasks}
    for task, side in (("upscale", 256), ("dejpeg", 512), ("deblur gaussian=1.6", 512)):
        part = inputs[task][:side, :side]
        ratio = seconds(part, task, solver="paper") / seconds(part, task, 3)
        yield f"`{task}`, fast against paper, 512x512", "12x as fast", f"{ratio:.0f}x"


def _wide_hole(photo: Pixels) -> Row:
    y, x = np.ogrid[: len(photo), : photo.shape[1]]
    mask = np.hypot(y - len(photo) / 2, x - photo.shape[1] / 2) < 500
    took = seconds(photo, "inpaint", mask=mask, threads=2)
    return "`inpaint`, a round hole 1000 pixels wide, on two threads", "under 20 s", f"{took:.1f} s"


def _faces(photo: Pixels) -> Iterator[Row]:
    def times(image: Pixels, task: str) -> list[float]:
        return [seconds(image, task, 3, faces=faces) for faces in ("auto", "no")]

    with_search, without = times(common.compressed(common.noisy(photo[:2000, :3000], 8)), "auto")
    yield "Looking for faces in `auto`, on 6 megapixels with none", "under 5%", f"{with_search / without - 1:.1%}"
    with_faces, without = times(
        np.tile(common.reduced(data.astronaut()[:256, 96:352], 4), (4, 4, 1)), "upscale scale=4"
    )
    yield "Each of 16 faces in `upscale`", "under 1 s", f"{(with_faces - without) / 16:.2f} s"


def _previews() -> Iterator[Row]:
    def timed(task: str) -> list[float]:
        return list(
            map(float, subprocess.check_output(["build/bench/preview", "build/lib/libflowrestore.so", task]).split())
        )

    first, median, worst = timed("denoise")
    yield "A frame while the slider moves, 512x512", "under 16 ms", f"{median:.1f} ms; at worst {worst:.1f}"
    yield "First 256x256 preview of 24 megapixels, from loading the library", "under 0.5 s", f"{first:.2f} s"
    yield "The same for `deblur gaussian=1.6`", "under 1 s", f"{timed('deblur gaussian=1.6')[0]:.2f} s"


def rows() -> Iterator[Row]:
    yield "Measure", "Target", "Measured"
    photo = common.large(6000, 4000)
    noisy = common.noisy(photo)
    denoise = seconds(noisy, "denoise", 2)
    two = denoise if os.cpu_count() == 2 else seconds(noisy, "denoise", 2, threads=2)
    yield "`denoise`", "", f"{denoise:.1f} s"
    yield "Two threads against one", "1.8x", f"{seconds(noisy, 'denoise', threads=1) / two:.2f}x"
    yield from _against_peers(photo, denoise)
    yield from _against_bare_calls(photo, denoise)
    yield _wide_hole(photo)
    yield from _faces(photo)
    yield from _previews()
