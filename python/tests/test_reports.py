import flowrestore
import numpy as np
import pytest


@pytest.fixture
def noisy():
    ramp = np.linspace(60, 190, 96)[:, None, None]
    return np.rint(ramp + np.random.default_rng(0).normal(0, 12, (96, 96, 3))).astype(np.uint8)


def test_inspect(noisy):
    report = flowrestore.inspect(noisy)
    assert report.advice == "denoise" and report.measured["noise"] == pytest.approx(12, abs=1)
    assert "quality" not in report.measured and str(report).endswith("denoise would help")


def test_restore_reports(noisy):
    reports = []
    flowrestore.restore(noisy, "auto", report=reports.append)
    with flowrestore.Engine() as engine:
        engine.restore(noisy, "dejpeg", report=reports.append)
    assert [report.untouched for report in reports] == [False, True]
    assert reports[0].line.startswith("removed noise 12") and "no sign of JPEG" in reports[1].line
    assert reports[0].advice is None and reports[0].found is None
