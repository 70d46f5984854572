"""Runs inside GIMP 3."""

import time

from flowrestore_gimp._dialog.presets import Presets
from flowrestore_gimp._dialog.session import Session
from flowrestore_gimp._dialog.settings import Settings
from flowrestore_gimp.gtk import GimpUi, Gtk
from flowrestore_gimp.libgimp import Gegl, Gimp
from flowrestore_gimp.results import GimpResults
from flowrestore_gimp.subject import GimpSubject
from flowrestore_gimp.viewport import load
from flowrestore_gimp.window import Window
from gi.repository import Gio
from measure import report


def row(photo: str) -> str:
    Gegl.init(None)
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(photo))
    opened = time.perf_counter()
    GimpUi.init("flowrestore")
    subject = GimpSubject(image.get_layers()[0])
    subject.watch()
    session = Session(GimpResults(subject), Settings(), Presets("", print), load)
    window = Window(session)

    def turn() -> None:
        window.tick()
        clock = window.dialog.get_frame_clock()
        clock.emit("layout")  # without waiting for the screen's next refresh
        clock.emit("paint")
        while Gtk.events_pending():
            Gtk.main_iteration()

    try:
        return str(report("GIMP 3", opened, session, turn))
    finally:
        window.close()
