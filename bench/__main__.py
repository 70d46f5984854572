"""Print each part's table, as Markdown."""

import os
import sys

from . import common, harm, memory, peers, targets

PARTS = {"peers": peers.rows, "targets": targets.rows, "memory": memory.rows}
if os.environ.get("PHOTOS"):
    PARTS["harm"] = harm.rows
elif "harm" in sys.argv:
    sys.exit("harm needs a folder of clean photos: make bench PARTS=harm PHOTOS=FOLDER")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no part {unknown.pop()!r}; there are: {' '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    common.print_table(PARTS[name]())
