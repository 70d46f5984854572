"""Has the library try out a model and put it in the models folder, without holding up the window."""

from __future__ import annotations

import os
import threading

from .._binding.models import add_model
from .._binding.table import Param
from .errand import Errand
from .form import Form
from .job import FAILURES


class Adding(Errand):
    def __init__(self, form: Form, param: Param, file: str) -> None:
        """The model is for a parameter of that form."""
        self.form, self.param, self.file_name = form, param, os.path.basename(file)
        self.name, self.refusal = "", ""  # Once it has ended, no name means that it was refused.
        self._file, self._stop = file, threading.Event()
        super().__init__()
        self.start()

    def cancel(self) -> None:
        """Waits too, so that no half-made copy is left in the folder."""
        self._stop.set()
        self.has_ended(None)

    def _work(self) -> None:
        try:
            self.name = add_model(self.param, self._file, lambda: not self._stop.is_set())
        except FAILURES as error:
            self.refusal = str(error)
