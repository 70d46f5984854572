"""Slow work that the window does not wait for."""

from __future__ import annotations

import abc
import threading


class Errand(abc.ABC):
    def __init__(self) -> None:
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        """Unless it has been started already."""
        if self._thread.ident is None:
            self._thread.start()

    def has_ended(self, within_seconds: float | None = 0) -> bool:
        if self._thread.ident is None:
            return False
        self._thread.join(within_seconds)
        return not self._thread.is_alive()

    @abc.abstractmethod
    def _work(self) -> None: ...
