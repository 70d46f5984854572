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


def test_a_chain_gives_keywords_to_its_first_step_and_a_mask_to_the_one_that_takes_it(noisy):
    mask, reports = np.zeros(noisy.shape[:2], bool), []
    mask[10:14, 20:25] = True
    task = "denoise then inpaint steps=2 then upscale noise=0"
    assert flowrestore.restore(noisy, task, noise=12, mask=mask, report=reports.append).shape == (192, 192, 3)
    first, second, _ = steps = reports[0].steps
    assert [step.task for step in steps] == ["denoise", "inpaint", "upscale"] and reports[0].task is None
    assert first.line == "removed noise 12" and second.line.startswith("filled 20 pixels")
    with pytest.raises(flowrestore.ArgumentError, match=r"step 2 \(upscale\): scale"):
        flowrestore.restore(noisy, "denoise then upscale scale=99")


def test_warnings_are_reported():
    reports = []
    flowrestore.restore(
        np.random.default_rng(0).integers(0, 255, (64, 64, 3), np.uint8), "colorize", report=reports.append
    )
    assert len(reports[0].warnings) == 1 and reports[0].warnings == reports[0].steps[0].warnings
