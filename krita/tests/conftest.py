import sys
import traceback

import pytest
from krita import Krita


@pytest.fixture(autouse=True)
def fresh_krita(monkeypatch):
    """No setting but the task before a test, and no exception in a Qt slot during it.

    Documents stay open: Krita 5.1's Layers docker crashes if one closes just after it has changed.
    """
    krita, escaped = Krita.instance(), []
    krita.writeSetting("flowrestore", "settings", '{"task": "denoise"}')
    krita.writeSetting("flowrestore", "presets", "")
    monkeypatch.setattr(sys, "excepthook", lambda *error: escaped.extend(traceback.format_exception(*error)))
    yield
    assert not escaped, "".join(escaped)
