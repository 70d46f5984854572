"""Usage, inside Krita: in_krita.py PHOTO"""

import sys
import time

from flowrestore_krita._dialog.presets import Presets
from flowrestore_krita._dialog.settings import Settings
from flowrestore_krita.dialog import Dialog
from flowrestore_krita.qt import QtWidgets
from flowrestore_krita.results import KritaResults
from flowrestore_krita.subject import KritaSubject
from measure import report

import krita


def turn() -> None:
    dialog.tick()
    QtWidgets.QApplication.processEvents()


document = krita.Krita.instance().openDocument(sys.argv[1])  # type: ignore[attr-defined]
document.waitForDone()
opened = time.perf_counter()
with KritaSubject(document, document.topLevelNodes()[0]) as subject:
    dialog = Dialog(KritaResults(subject), Settings(), Presets("", print), None)
    dialog.show()
    print(report("Krita", opened, dialog.session, turn))
    dialog.reject()
