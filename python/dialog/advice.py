"""Asks the library which task a photo needs, without holding up the window."""

from __future__ import annotations

from contextlib import suppress

from .._binding.errors import Error
from .._binding.report import inspect
from .._binding.request import Pixels
from .errand import Errand


class Advice(Errand):
    def __init__(self, pixels: Pixels, linear: bool) -> None:
        self.task = ""  # stays so if none would help
        self._photo = pixels, linear
        super().__init__()

    def _work(self) -> None:
        with suppress(Error, MemoryError):  # The preview meets the same trouble, and says what it is.
            self.task = inspect(*self._photo).advice
