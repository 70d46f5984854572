"""The quality tables, on the sample photos."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

from bench import common
from bench.quality import measures
from bench.quality.__main__ import CASES, main
from bench.quality.cases import Sources


@pytest.fixture
def photos(tmp_path: Path) -> Path:
    (folder := tmp_path / "photos").mkdir()
    Image.fromarray(data.astronaut()).save(folder / "b.png")
    Image.fromarray(data.astronaut()[:100]).save(folder / "a-too-small.png")
    return folder


def test_the_tables_show_a_gain_and_say_what_was_passed_over(photos: Path, capsys: pytest.CaptureFixture[str]) -> None:
    main(["noise25", "remove", "levin", "--photos", str(photos), "--keep", str(photos.parent)])
    lines = capsys.readouterr().out.splitlines()
    cells = {line.split()[1]: line.split("|")[4:6] for line in lines if "`" in line}
    assert list(cells) == ["noise25", "remove"]
    for row in cells.values():
        decibels, looks = ([float(figure) for figure in cell.split("/")] for cell in row)
        assert decibels[1] > decibels[0] + 1 and 0 < looks[-1] < looks[0]
    assert float(cells["noise25"][0].split()[0]) == pytest.approx(20 * np.log10(255 / 25), abs=0.7)
    assert lines[-1] == "levin was passed over: it needs --captures FOLDER"
    assert Image.open(photos.parent / "remove/sheet.png").size == (4 * 384, 384)


def test_flags_reach_the_command_and_its_refusal_is_shown(photos: Path) -> None:
    with pytest.raises(ValueError, match="no-such-flag"):
        main(["up2", "--photos", str(photos), "--keep", str(photos.parent), "--", "--no-such-flag"])


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if {"photos", "portraits"} & set(case.needs)])
def test_a_case_follows_from_its_seed(name: str, photos: Path) -> None:
    sources = Sources(dict.fromkeys(CASES[name].needs, photos), 1)
    if "cracks" in CASES[name].needs:
        (photos / "a-too-small.png").unlink()  # The other stands in for a crack's opacity.
    (first,), (second,) = (CASES[name].samples(np.random.default_rng(0), sources) for _ in range(2))
    assert np.array_equal(np.asarray(first.damaged), np.asarray(second.damaged))
    assert name == "clean" or first.quality or not np.array_equal(np.asarray(first.damaged), first.truth)


def test_aligning_undoes_a_shift() -> None:
    truth = ndimage.gaussian_filter(data.astronaut()[100:228, 150:278].astype(float), (1, 1, 0))
    moved = ndimage.shift(truth, (3.25, -7.5, 0))
    assert common.psnr(moved, truth) < 25 and common.psnr(*measures.aligned(moved, truth)) > 50
