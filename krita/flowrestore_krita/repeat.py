"""Runs the steps of the last OK again, with only a progress bar."""

from __future__ import annotations

import time
from contextlib import suppress

from ._binding.errors import Cancelled
from ._dialog import words
from ._dialog.chain import Chain
from ._dialog.job import Job
from ._dialog.results import Results
from .qt import Qt, QtWidgets


def repeat(results: Results, chain: Chain, parent: QtWidgets.QWidget | None) -> None:
    job, began = Job(results.subject, chain), time.monotonic()
    bar = QtWidgets.QProgressDialog(chain.label, "&Cancel", 0, 100, parent)
    bar.setWindowTitle("Flow Restore")
    bar.setWindowModality(Qt.WindowModality.ApplicationModal)
    bar.setAutoReset(False)
    bar.show()

    def proceed(done: float) -> bool:
        bar.setLabelText(f"{chain.label}: {words.progress(done, time.monotonic() - began)}")
        bar.setValue(round(100 * done))
        QtWidgets.QApplication.processEvents()
        return not bar.wasCanceled()

    try:
        with suppress(Cancelled):
            results.apply(job, proceed)
    finally:
        bar.hide()
        bar.deleteLater()
