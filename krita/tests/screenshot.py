"""Usage, inside Krita: screenshot.py OUTPUT [CONTROL=VALUE...]"""

import sys

from samples import photo
from user import choose, open_document, use_menu, wait_until


def shoot(dialog):
    choose(dialog, split=True, zoom="200%", **dict(argument.split("=") for argument in sys.argv[2:]))
    wait_until(lambda: dialog.session.settled)
    assert dialog.grab().save(sys.argv[1])


open_document(photo(451, 300))
use_menu(shoot)
