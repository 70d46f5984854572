"""The report: a Markdown table, which is written as it grows, so that it outlasts whatever ends the check."""

import os
import platform
import subprocess
from typing import TextIO

from .cases import ask
from .isolation import FAILED, Outcome

CARD_QUERIES = (
    ("nvidia-smi", "--query-gpu=name,memory.total,driver_version", "--format=csv,noheader"),
    ("sh", "-c", "vulkaninfo --summary | grep -E 'deviceName|driverInfo'"),
)


def _cards() -> str:
    for query in CARD_QUERIES:
        try:
            return " ".join(subprocess.check_output(query, text=True, stderr=subprocess.DEVNULL, timeout=20).split())
        except (OSError, subprocess.SubprocessError):
            continue
    return "neither nvidia-smi nor vulkaninfo names one"


class Report:
    def __init__(self, file: TextIO) -> None:
        self.file, self.failures = file, 0
        self.write(f"# flowrestore {ask('version')[0]} on {platform.platform()}, with {os.cpu_count()} cores\n")
        self.write(f"GPU: {_cards()}. Runtime: {os.environ.get('FLOWRESTORE_ONNXRUNTIME') or 'the bundled one'}.\n")
        self.write("| Device | Case | Outcome | Seen |\n|---|---|---|---|")

    def add(self, device: str, case: str, outcome: Outcome) -> None:
        self.failures += outcome.status == FAILED
        self.write(f"| {device} | {case} | {outcome.status} | {' '.join(outcome.seen.replace('|', '/').split())} |")

    def write(self, text: str) -> None:
        print(text, file=self.file, flush=True)
        print(text, flush=True)
