"""What the dialog needs from an editor to put a result in place."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import NamedTuple

from .job import Job
from .subject import Subject


class Offer(NamedTuple):
    """Something that the user should know, and a button that sees to it."""

    text: str
    button: str
    accept: Callable[[], None]
    blocks: bool  # the task cannot run until then


class Results(abc.ABC):
    subject: Subject

    def offer(self, job: Job | None) -> Offer | None:
        """job is None if the settings make none."""
        return None

    def heeds(self, switch: str, enlarges: bool) -> bool:
        """Whether one of the subject's switches makes any difference to such a result."""
        return True

    def warning(self, job: Job) -> str:
        """What would be lost in putting the result in place."""
        return ""

    @abc.abstractmethod
    def outcome(self, job: Job) -> str:
        """Says what OK will do, or raises why it cannot."""

    @abc.abstractmethod
    def apply(self, job: Job, proceed: Callable[[float], bool]) -> None:
        """Puts the result in place. Nothing changes unless all goes well, and proceed never returns False."""
