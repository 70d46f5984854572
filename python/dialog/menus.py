"""The menus that drop from the window's buttons, as data. Ask for one each time that it opens."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._binding.models import models_for
from .._binding.table import Param
from . import words
from .presets import command_line
from .session import Session


class Entry(NamedTuple):
    label: str
    act: Callable[[], None] | None  # None if it cannot be chosen just now


def next_steps(session: Session) -> list[list[Entry]]:
    """A menu is a list of sections."""
    return [[Entry(task.label, partial(session.steps.add, task)) for task in session.steps.tasks.values()]]


def models(session: Session, param: Param, ask_file: Callable[[], str]) -> list[list[Entry]]:
    """ask_file returns no text if the user cancels."""

    def add() -> None:
        if file := ask_file():
            session.add_model(param, file)

    names: list[str | None] = [None, *models_for(param)]
    return [
        [Entry(name or words.NO_MODEL, partial(session.choose_model, param, name)) for name in names],
        [Entry(f"{words.ADD_MODEL}…", None if session.adding else add)],
    ]


def presets(session: Session, ask_name: Callable[[], str], copy: Callable[[str], None]) -> list[list[Entry]]:
    """ask_name returns no text if the user cancels."""
    kept, chain = session.presets, session.chain

    def save() -> None:
        if chain and (name := ask_name().strip()):
            kept.save(name, chain)

    sections = [
        [Entry(name, partial(session.steps.open_preset, preset)) for name, preset in kept.chains().items()],
        [
            Entry("Save as a preset…", save if chain else None),
            Entry("Copy as a command, for a folder", partial(copy, command_line(chain)) if chain else None),
        ],
        [Entry(f"Delete “{name}”", partial(kept.delete, name)) for name in kept.own],
    ]
    return [section for section in sections if section]
