"""Times an editor's real window, from inside that editor."""

import statistics
import time
from collections.abc import Callable
from typing import Any

FRAMES = 100


def report(editor: str, opened: float, session: Any, turn: Callable[[], None]) -> str:
    """Returns a row of the table. A turn of the window's loop paints what is new."""
    shown = time.perf_counter()

    def run_until(condition: Callable[[], object]) -> float:
        while not condition():
            turn()
            if session.refused:
                raise RuntimeError(session.message)
            time.sleep(0.002)
        return time.perf_counter() - shown

    first, whole = run_until(lambda: session.canvas.stage.patches), run_until(lambda: session.settled)
    for end in (0, 1):  # Until the library has both ends, there is nothing to blend.
        session.set_t(end)
        run_until(lambda: session.settled)
    frames = []
    for frame in range(FRAMES):
        (patch,) = session.canvas.stage.patches.values()
        began, old = time.perf_counter(), patch.after
        session.set_t((frame + 0.5) / FRAMES)
        while patch.after is old:
            turn()
        frames.append(1000 * (time.perf_counter() - began))
    size = "x".join(map(str, session.canvas.lens.screen[2:]))
    times = f"{shown - opened:.2f} s | {first:.2f} s | {whole:.2f} s"
    return f"| {editor}, {size} | {times} | {statistics.median(frames):.1f} ms; at worst {max(frames):.1f} |"
