"""Makes sentences of the library's messages, with the window's names for tasks and parameters."""

from __future__ import annotations

import re

from .._binding.report import Findings
from .._binding.table import tasks
from .words import NOTHING_TO_FILL, choice_label, wording

NAME = r"[a-z]+(?:-[a-z]+)*"
ADVICE = re.compile(rf"\b(give|raise|lower) ({NAME}(?:(?:, | or ){NAME})*)")
SETTING = re.compile(rf"(?<![\w/\\.-])({NAME})=([\w.]*\w)")
HYPHENATED = re.compile(r"(?<![^ ])[a-z]+(?:-[a-z]+)+(?=[ ,;]|$)")  # Other names are ordinary words too.
STEP = re.compile(r"^(step \d+) \((\w+)\)")


def sentence(message: str) -> str:
    if "there is nothing to fill" in message:
        return NOTHING_TO_FILL
    message = _in_plain_words(message or "there is not enough memory")  # MemoryError says nothing
    return message[0].upper() + message[1:].rstrip(".") + "."


def report(findings: Findings) -> str:
    """A line for each step."""
    if len(findings.steps) < 2:
        return sentence(findings.line)
    return "\n".join(sentence(f"{tasks()[step.task].label}: {step.line}") for step in findings.steps)


def _in_plain_words(message: str) -> str:
    labels = {name: wording(param).label for task in tasks().values() for name, param in task.params.items()}

    def quoted(name: re.Match[str]) -> str:
        return f"“{labels[name[0]]}”" if name[0] in labels else name[0]

    def advice(match: re.Match[str]) -> str:
        names = re.sub(NAME, quoted, match[2])
        return match[0] if names == match[2] else f"{match[1].replace('give', 'use')} {names}"

    def setting(match: re.Match[str]) -> str:
        return f"“{labels[match[1]]}: {choice_label(match[2])}”" if match[1] in labels else match[0]

    message = STEP.sub(lambda match: f"{match[1]} ({tasks()[match[2]].label})", message)
    return HYPHENATED.sub(quoted, SETTING.sub(setting, ADVICE.sub(advice, message)))
