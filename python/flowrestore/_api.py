"""restore() and Engine."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _pillow
from ._arguments import to_request
from ._binding.engine import EngineHandle
from ._binding.errors import ArgumentError
from ._binding.request import Request
from ._binding.run import restore_into
from ._report import Report, to_report

if TYPE_CHECKING:
    from PIL.Image import Image

Picture = TypeVar("Picture", NDArray[Any], "Image")


def restore(
    image: Picture,
    task: str,
    t: float = 0.5,
    *,
    linear: bool = False,
    region: tuple[int, int, int, int] | None = None,
    progress: Callable[[float], object] | None = None,
    report: Callable[[Report], object] | None = None,
    **params: object,
) -> Picture:
    """Returns a restored copy of a NumPy array or a Pillow image.

    image     Grey, grey and alpha, RGB or RGBA. An array is (height, width) or (height, width, channels),
              of uint8, uint16, or floats from 0 to 1.
    task      "auto", "denoise", "deblur", "upscale", "inpaint", "dejpeg", "dust", "descreen", "defade",
              "oldphoto", "colorize" or "phase".
              Several run in order with "then" between them: "dust then upscale scale=2".
    t         The lookahead, from 0 (faithful) to 1 (detailed).
    linear    Whether the pixels are linear light, and not gamma-encoded.
    region    The part (x, y, width, height) of the result that is wanted. The rest serves as context.
    progress  Is told the share done, on the calling thread. Returning False cancels.
    report    Is given a Report of what was measured and done, once the call has succeeded.
    params    The task's, as `flowrestore TASK --help` lists them: noise=20, scale=4, mask=array, device="cpu".
              None is the same as leaving one out. They are the first step's, but a picture goes to
              the first step that takes it.

    Failures raise Error or one of its subclasses. Ctrl-C interrupts the call.
    """
    request = to_request(image, task, t, linear, region, params)
    return _run(image, request, lambda done: _proceeds(progress, done), report, None)


class Engine:
    """A loaded model on a device. Several threads may use one at once.

    model is an ONNX file, or None for the built-in one. threads=0 means one for each core.
    """

    def __init__(self, *, model: str | os.PathLike[str] | None = None, device: str = "auto", threads: int = 0) -> None:
        path = None if model is None else os.fsdecode(model)
        self._handle: EngineHandle | None = EngineHandle(path, device, threads)
        # A call goes on while this is the object that it started with.
        self._epoch = object()

    def restore(
        self,
        image: Picture,
        task: str,
        t: float = 0.5,
        *,
        linear: bool = False,
        region: tuple[int, int, int, int] | None = None,
        progress: Callable[[float], object] | None = None,
        report: Callable[[Report], object] | None = None,
        **params: object,
    ) -> Picture:
        """As flowrestore.restore(), but with this engine's model, device and threads."""
        epoch, handle = self._epoch, self._open_handle()
        request = to_request(image, task, t, linear, region, params)
        return _run(image, request, lambda done: _proceeds(progress, done) and self._epoch is epoch, report, handle)

    def cancel(self) -> None:
        """Makes the calls that are under way raise Cancelled. Later ones run as usual. Any thread may call it."""
        self._epoch = object()

    @property
    def device(self) -> str:
        """The device in use. "auto" starts on the CPU, and moves to a GPU during a long job."""
        return self._open_handle().device()

    def close(self) -> None:
        """Frees the model, once the calls that are under way have ended."""
        self._handle = None

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def _open_handle(self) -> EngineHandle:
        handle = self._handle
        if handle is None:
            raise ArgumentError("the engine is closed")
        return handle


def _proceeds(progress: Callable[[float], object] | None, done: float) -> bool:
    answer = True if progress is None else progress(done)
    return answer is not False and answer is not np.False_


def _run(
    image: Picture,
    request: Request,
    proceed: Callable[[float], bool],
    report: Callable[[Report], object] | None,
    engine: EngineHandle | None,
) -> Picture:
    output = _arrays.blank(request.output_shape())
    findings = restore_into(output, request, proceed, engine)
    if report is not None:
        report(to_report(findings))
    if isinstance(image, np.ndarray):
        return _arrays.like(output.owner, image)
    whole = dataclasses.replace(request, region=None).output_shape()
    return _pillow.like(output.owner, image, scale=whole.width / image.width)
