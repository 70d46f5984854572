"""A Krita plug-in that runs launch.py's script once the window is up."""

import json
import os
import runpy
import sys
import traceback
from pathlib import Path

from krita import Krita
from PyQt5.QtCore import QAbstractEventDispatcher, QTimer


def wait_for_window():
    if Krita.instance().activeWindow() is None:
        QTimer.singleShot(200, wait_for_window)
    else:
        # Krita holds back news of added layers for as long as any event is being handled, a timer's
        # included. This signal comes between events.
        QAbstractEventDispatcher.instance().aboutToBlock.connect(run_script)


def run_script():
    QAbstractEventDispatcher.instance().aboutToBlock.disconnect(run_script)
    sys.stdout = sys.stderr = (Path.home() / "output").open("a", buffering=1, encoding="utf-8")
    sys.argv = json.loads(os.environ["DRIVER_ARGUMENTS"])
    sys.path.insert(0, str(Path(sys.argv[0]).resolve().parent))
    print("Krita", Krita.instance().version())
    status = 0
    try:
        runpy.run_path(sys.argv[0])
    except SystemExit as ending:
        status = int(ending.code)
    except BaseException:
        traceback.print_exc()
        status = 1
    (Path.home() / "status.part").write_text(str(status))
    (Path.home() / "status.part").rename(Path.home() / "status")


QTimer.singleShot(200, wait_for_window)
