"""Usage, inside Krita: screenshot.py OUTPUT [CONTROL=VALUE...]"""

import sys

from samples import photo
from user import choose, open_document, preview_of, use_menu, wait_until


def shoot(dialog):
    dialog.resize(dialog.width() - dialog.pane.viewport.width() + 451, 0)
    dialog.pane.viewport.setMinimumHeight(300)
    choose(dialog, split=True, **dict(argument.split("=") for argument in sys.argv[2:]))
    wait_until(lambda: dialog.pane.viewport.picture.size().height() >= 300)
    preview_of(dialog)
    assert dialog.grab().save(sys.argv[1])


open_document(photo(451, 300))
use_menu(shoot)
