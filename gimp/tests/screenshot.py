"""Usage: screenshot.py OUTPUT [TASK [PHOTO]]. Takes a picture of GIMP 3's window, on a screen of 1366x768."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import photos
import skimage.data
from dialogs import open_dialog
from document import Document
from PIL import Image
from screen import Screen
from session import Session, wait_for


def main(output, task="window", source=None):
    photo = np.array(Image.open(source)) if source else photos.noisy(skimage.data.coffee(), 25)
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as folder,
        Screen() as screen,
        Session("3", Path(folder), screen.display) as gimp,
    ):
        dialog, _ = open_dialog(Document.open(gimp, photo), screen, task)
        dialog.press("alt+s", "alt+l")

        def settled():
            before = dialog.picture()
            time.sleep(8)
            return before == dialog.picture()

        wait_for(settled, "the preview")
        dialog.picture().save(output, optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
