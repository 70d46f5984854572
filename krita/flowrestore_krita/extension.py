"""The menu entry."""

from __future__ import annotations

from krita import Extension, Krita, Window

from ._binding.errors import Error
from ._dialog.settings import Settings
from .dialog import Dialog
from .qt import QtWidgets
from .subject import KritaSubject

SETTINGS_KEY = ("flowrestore", "settings")  # a group and a name in kritarc


class FlowRestore(Extension):  # type: ignore[misc]
    def setup(self) -> None:
        """Loads nothing, so that Krita starts no slower."""

    def createActions(self, window: Window) -> None:
        window.createAction("flowrestore", "Flow Restore...", "tools/scripts").triggered.connect(self.open_dialog)

    def open_dialog(self) -> None:
        krita = Krita.instance()
        parent, document = krita.activeWindow().qwindow(), krita.activeDocument()
        try:
            if document is None:
                raise Error("Open a photo first.")
            settings = Settings.parse(krita.readSetting(*SETTINGS_KEY, ""))
            with KritaSubject(document, document.activeNode()) as subject:
                dialog = Dialog(subject, settings, parent)
                if dialog.exec():
                    krita.writeSetting(*SETTINGS_KEY, settings.text())
                dialog.deleteLater()
        except (Error, MemoryError) as error:
            QtWidgets.QMessageBox.warning(parent, "Flow Restore", str(error) or "There is not enough memory.")
