"""Takes the picture of the dialog for the README and the manual. `make gimp-screenshot` runs it."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import photos
import skimage.data
from document import INTERACTIVE, Document
from screen import Screen
from session import Session, wait_for


def main(output):
    photo = photos.noisy(skimage.data.coffee(), 25)
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as folder,
        Screen() as screen,
        Session("3", Path(folder), screen.display) as gimp,
    ):
        Document.open(gimp, photo).start("plug-in-flowrestore-denoise", INTERACTIVE)
        dialog = screen.window("^Flow Restore")
        dialog.press("alt+s", "alt+l")
        dialog.wait_to_show(photo[150:250, 150:250], "the original, on the left")
        dialog.wait_to_show(photos.command(photo, "denoise")[150:250, 350:450], "the result", tolerance=3)
        # The key hints take a moment to fade.
        wait_for(lambda: np.array_equal(dialog.picture(), dialog.picture()), "the dialog to settle")
        dialog.picture().save(output, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
