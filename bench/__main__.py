"""Print each part's table, as Markdown."""

import sys

from . import memory, peers, targets

PARTS = {"peers": peers.rows, "targets": targets.rows, "memory": memory.rows}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no part {unknown.pop()!r}; there are: {' '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    for number, row in enumerate(PARTS[name]()):
        print(f"| {' | '.join(row)} |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")
    print()
