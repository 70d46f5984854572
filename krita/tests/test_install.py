"""What `make install-krita` and `make uninstall-krita` run."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_install_twice_then_remove(tmp_path):
    home = tmp_path / "my home"
    flatpak, moved = home / ".var/app/org.kde.krita", home / "my resources"
    (flatpak / "config").mkdir(parents=True)
    (flatpak / "config/kritarc").write_text(f"ResourceDirectory={moved}\n")
    (moved / "pykrita").mkdir(parents=True)
    (moved / "pykrita/another.desktop").touch()

    def run(argument):
        subprocess.run([ROOT / "krita/install", argument], env={"HOME": home, "PATH": os.environ["PATH"]}, check=True)

    run(ROOT / "build/krita")
    run(ROOT / "build/krita")
    for resources, kritarc in ((home / ".local/share/krita", home / ".config"), (moved, flatpak / "config")):
        assert (resources / "pykrita/flowrestore_krita/_binding/lib/libflowruntime.so.1").is_file()
        assert (resources / "pykrita/flowrestore_krita.desktop").is_file()
        assert (kritarc / "kritarc").read_text().count("[python]\nenable_flowrestore_krita=true\n") == 1
    run("--remove")
    assert sorted(path.name for path in home.rglob("*") if path.is_file()) == ["another.desktop", "kritarc", "kritarc"]
