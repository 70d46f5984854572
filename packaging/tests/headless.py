"""Usage, beside flowrestore_gimp: headless.py RGB WIDTH HEIGHT OUTPUT. Works the dialog's state with no widgets."""

import sys
import time
from array import array
from pathlib import Path

from flowrestore_gimp._binding.request import Pixels, Sample, Shape
from flowrestore_gimp._dialog.chain import Chain
from flowrestore_gimp._dialog.presets import Presets
from flowrestore_gimp._dialog.results import Results
from flowrestore_gimp._dialog.samples import as_rgba
from flowrestore_gimp._dialog.session import Session
from flowrestore_gimp._dialog.settings import Settings
from flowrestore_gimp._dialog.subject import Subject

source, width, height, output = sys.argv[1:]


class RawFile(Subject):
    name, linear, coverage, layer_labels = "Photo", False, None, ()
    pixels = Pixels.of(Shape(int(width), int(height), 3, Sample.U8), array("B", Path(source).read_bytes()))
    to_srgb, painted_layers, read_layer = staticmethod(as_rgba), list, None

    def refresh(self, picked):
        return False


class ToFile(Results):
    subject = RawFile()

    def outcome(self, job):
        return ""

    def apply(self, job, proceed):
        Path(output).write_bytes(job.restore(proceed).owner)


session = Session(ToFile(), Settings(), Presets("", print), lambda rgba, *_: rgba, Chain.parse("auto"))
session.resize(640, 480)
while not session.settled:
    session.tick()
    assert not session.refused, session.message
    time.sleep(0.01)
assert session.report.startswith("Removed") and session.canvas.stage.patches, session.report
assert session.run(lambda *_: True), session.failure
