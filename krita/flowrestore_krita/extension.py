"""The menu entries."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from krita import Extension, Krita, Window

from ._binding.errors import Error
from ._dialog.presets import Presets
from ._dialog.results import Results
from ._dialog.settings import Settings
from .dialog import Dialog
from .qt import QtWidgets
from .repeat import repeat
from .results import KritaResults
from .subject import KritaSubject

# A group and a name in kritarc.
SETTINGS_KEY, PRESETS_KEY = ("flowrestore", "settings"), ("flowrestore", "presets")
MENU = "filter"
# If Python collected an action's wrapper, as after a script has held it, its lambda would go too, and crash Krita.
_actions: list[object] = []


class FlowRestore(Extension):  # type: ignore[misc]
    def setup(self) -> None:
        """Loads nothing, so that Krita starts no slower."""

    def createActions(self, window: Window) -> None:
        first = window.createAction("flowrestore", "Flow Restore...", MENU)
        again = window.createAction("flowrestore_again", "Flow Restore Again", MENU)
        first.triggered.connect(lambda: _run(_open_dialog))
        again.triggered.connect(lambda: _run(_again))
        _actions.extend((first, again))


def _run(act: Callable[[Results, Settings, QtWidgets.QWidget], None]) -> None:
    krita = Krita.instance()
    parent, document = krita.activeWindow().qwindow(), krita.activeDocument()
    try:
        if document is None:
            raise Error("Open a photo first.")
        with KritaSubject(document, document.activeNode()) as subject:
            act(KritaResults(subject), Settings.parse(krita.readSetting(*SETTINGS_KEY, "")), parent)
    except (Error, MemoryError) as error:
        QtWidgets.QMessageBox.warning(parent, "Flow Restore", str(error) or "There is not enough memory.")


def _open_dialog(results: Results, settings: Settings, parent: QtWidgets.QWidget) -> None:
    krita = Krita.instance()
    presets = Presets(krita.readSetting(*PRESETS_KEY, ""), partial(krita.writeSetting, *PRESETS_KEY))
    dialog = Dialog(results, settings, presets, parent)
    if dialog.exec():
        krita.writeSetting(*SETTINGS_KEY, settings.text())
    dialog.deleteLater()


def _again(results: Results, settings: Settings, parent: QtWidgets.QWidget) -> None:
    if settings.last:
        repeat(results, settings.last_chain(), parent)
    else:
        _open_dialog(results, settings, parent)
