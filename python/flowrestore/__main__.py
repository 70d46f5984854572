"""Runs the command that comes with the package, for `flowrestore` and `python -m flowrestore`."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    command = Path(__file__).with_name("_binding") / "bin" / "flowrestore"
    try:
        if sys.platform == "win32":
            # Windows cannot replace a process. Ctrl-C reaches the command too, and it says when it has stopped.
            signal.signal(signal.SIGINT, lambda *_: None)
            sys.exit(subprocess.call([command.with_suffix(".exe"), *sys.argv[1:]]))
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the command would inherit that.
        os.execv(command, ["flowrestore", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"flowrestore: cannot run {command} ({error.strerror}): install the package made for this system")


if __name__ == "__main__":
    main()
