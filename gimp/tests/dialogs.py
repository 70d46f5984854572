"""Opening and closing a dialog."""

import photos
from document import INTERACTIVE
from session import wait_for

TITLE = "^Flow Restore"
OK = "alt+o"


def open_dialog(document, screen, task, drawable=None):
    finish = document.start(f"plug-in-flowrestore-{task}", INTERACTIVE, drawable=drawable)
    return screen.window(TITLE), finish


def cancel(dialog, finish):
    dialog.press("Escape")
    assert finish() == "(#f)"  # which is how Script-Fu says cancelled


def wait_for_pixels(document, expected, what):
    wait_for(lambda: photos.distance(document.pixels(), expected) <= 1, what)
