"""Asks the library which task a photo needs, without holding up the window."""

from __future__ import annotations

import threading
from contextlib import suppress

from .._binding.errors import Error
from .._binding.report import inspect
from .._binding.request import Pixels


class Advice:
    def __init__(self, pixels: Pixels, linear: bool) -> None:
        self.task = ""  # stays so if none would help
        self._thread = threading.Thread(target=self._ask, args=(pixels, linear), daemon=True)
        self._thread.start()

    def has_come(self, within_seconds: float = 0) -> bool:
        self._thread.join(within_seconds)
        return not self._thread.is_alive()

    def _ask(self, pixels: Pixels, linear: bool) -> None:
        with suppress(Error, MemoryError):  # The preview meets the same trouble, and says what it is.
            self.task = inspect(pixels, linear).advice
