"""Usage: run.py KRITA_ZIP. Prints the table of the windows' speed. It needs what .ci/gimp and .ci/krita install."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from screen import Screen
from session import Session, scheme
from skimage import data

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT = 6000, 4000

with tempfile.TemporaryDirectory(dir="/tmp") as name:
    photo, answer = Path(name) / "photo.png", Path(name) / "row"
    noisy = np.clip(data.coffee() + np.random.default_rng(0).normal(0, 15, (400, 600, 3)), 0, 255).astype(np.uint8)
    Image.fromarray(np.tile(noisy, (HEIGHT // 400, WIDTH // 600, 1))).save(photo, compress_level=0)
    print("| Editor, and preview | Opening | Then the first part | All of it | A frame while the slider moves |")
    print("|---" * 5 + "|")
    with Screen() as screen, Session("3", Path(name), screen.display) as gimp:
        folders = [str(HERE), str(gimp.plug_in)]
        code = f"import sys; sys.path += {folders}; sys.dont_write_bytecode = True; import in_gimp, pathlib; "
        code += f"pathlib.Path('{answer}').write_text(in_gimp.row('{photo}'))"
        gimp.evaluate(scheme(("python-fu-eval", 1, code)))
    print(answer.read_text(), flush=True)
    subprocess.run([sys.executable, "krita/tests/launch.py", sys.argv[1], HERE / "in_krita.py", photo], check=True)
