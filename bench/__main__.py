"""Print each part's table, as Markdown."""

import os
import sys

from . import blind, common, faces, harm, memory, peers, targets

PARTS = {"peers": peers.rows, "targets": targets.rows, "blind": blind.rows, "memory": memory.rows}
for part, rows, folder in (("harm", harm.rows, "PHOTOS"), ("faces", faces.rows, "PORTRAITS")):
    if os.environ.get(folder):
        PARTS[part] = rows
    elif part in sys.argv:
        sys.exit(f"{part} needs a folder of clean {folder.lower()}: make bench PARTS={part} {folder}=FOLDER")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no part {unknown.pop()!r}; there are: {' '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    common.print_table(PARTS[name]())
