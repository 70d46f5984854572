"""Try flowrestore on each GPU provider that works here, and write a report.

The exit status is 1 if a case failed, or if no GPU worked.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from . import cases
from .cases import Setting
from .isolation import PASSED, SKIPPED, Outcome, Runner
from .report import Report

SPARED_MEGABYTES = (300, 30)  # enough only for small tiles, and for none


class Check:
    def __init__(self, args: argparse.Namespace, report: Report, runner: Runner, folder: Path) -> None:
        self.args, self.report, self.runner, self.folder = args, report, runner, folder
        self.end, self.tasks = time.monotonic() + args.seconds, cases.ask("tasks")

    def run(self, device: str, name: str, case: Callable[..., str], *more: object) -> bool:
        outcome = Outcome(SKIPPED, "--seconds ran out")
        if time.monotonic() < self.end:
            small, large = self.args.megapixels
            setting = Setting(device, small, large, self.folder)
            outcome = self.runner.run(partial(case, setting, *more), self.args.patience)
        self.report.add(device, name, outcome)
        return outcome.status == PASSED

    def device(self, device: str) -> bool:
        """Returns whether it starts."""
        small, large = self.args.megapixels
        self.runner.close()
        if not self.run(device, "start-up", cases.start_up):
            return False
        for task in (cases.EXACT_TASK, *self.tasks):
            self.run(device, f"`{task}`, {small:g} MP", cases.small_picture, task, self.args.runs)
        self.run(device, f"`denoise`, {large:g} MP", cases.large_picture, "denoise", self.args.runs)
        self.run(device, f"first preview of {large:g} MP", cases.first_preview)
        if device != "cpu":
            self.run(device, "two engines at once", cases.two_engines)
            self.run(device, "cancelling", cases.cancelling)
            for megabytes in SPARED_MEGABYTES:
                self.runner.close()  # which may hold memory from the cases before
                self.run(device, f"{megabytes} MB of memory left", cases.out_of_memory, megabytes)
        return True

    def all(self, gpus: list[str]) -> list[str]:
        """Returns those that start. What matters least comes last, in case time runs out."""
        self.device("cpu")
        working = [device for device in gpus if self.device(device)]
        large = f"{self.args.megapixels[1]:g} MP"
        self.runner.close()
        self.run("auto", f"`denoise`, {large}", cases.large_picture, "denoise", self.args.runs)
        for device in working if self.args.all_large else ():
            for task in self.tasks:
                self.run(device, f"`{task}`, {large}, once", cases.large_picture, task, 1)
        return working


def main() -> None:
    # WebGPU is what the archives give users, and TensorRT may spend all the time that is left on compiling.
    gpus = [name for name in cases.ask("devices") if name not in ("auto", "cpu")]
    gpus.sort(key=lambda name: (name != "webgpu", name == "tensorrt"))
    parser = argparse.ArgumentParser(
        "python3 -m gpucheck", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("report", type=Path, help="the Markdown file to write")
    add("--devices", nargs="+", choices=gpus, default=gpus, help="the providers to try")
    add("--megapixels", type=float, nargs=2, default=[1, 24], metavar=("SMALL", "LARGE"), help="the pictures' sizes")
    add("--runs", type=int, choices=range(1, 10), default=2, metavar="N", help="of each timing; the first one loads")
    add("--all-large", action="store_true", help="end by timing every task on the large picture")
    add("--seconds", type=float, default=420, help="no case starts later than this")
    add("--patience", type=float, default=90, help="seconds, after which a case is taken to hang")
    args = parser.parse_args()
    try:
        file = args.report.open("w", encoding="utf-8")
    except OSError as error:
        parser.error(f"cannot write the report: {error}")
    with file, tempfile.TemporaryDirectory() as folder, closing(Runner()) as runner:
        report = Report(file)
        working = Check(args, report, runner, Path(folder)).all(args.devices)
        report.write(f"\nFailures: {report.failures}. GPU providers that start: {', '.join(working) or 'none'}.")
    sys.exit(1 if report.failures or not working else 0)


if __name__ == "__main__":
    main()
