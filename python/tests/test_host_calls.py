"""The calls that only a dialog makes, given what a window never gives them."""

import ctypes
from array import array

import flowrestore
import onnx
import pytest
from flowrestore._binding import abi
from flowrestore._binding.library import check, library
from flowrestore._binding.models import add_model, is_model, models_for
from flowrestore._binding.preview import Preview
from flowrestore._binding.request import Pixels, Request, Sample, Shape
from flowrestore._binding.table import Flag, tasks


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("FLOWRESTORE_MODELS", str(tmp_path / "models"))
    return tmp_path / "models"


def write(path, inputs="float[1,3,H,W] input", output="float[1,3,A,B] output", body="output = Identity(input)"):
    text = f'<ir_version: 8, opset_import: ["" : 17]> m ({inputs}) => ({output}) {{ {body} }}'
    onnx.save(onnx.parser.parse_model(text), path)
    return str(path)


def test_a_model_is_added_once_and_listed_as_its_file_is_now(folder, tmp_path):
    picture, fill = (tasks()[task].params["detail-model"] for task in ("upscale", "inpaint"))
    assert is_model(picture) and is_model(fill) and not is_model(tasks()["upscale"].params["scale"])
    file = write(tmp_path / "same.onnx")
    assert add_model(picture, file, lambda: True) == "same"
    assert (models_for(picture), models_for(fill), library().fr_model_at(picture.flags, -1)) == (["same"], [], None)
    with pytest.raises(flowrestore.ArgumentError, match="already"):
        add_model(picture, file, lambda: True)
    write(folder / "same.onnx", "float[1,3,H,W] input, float[1,1,H,W] mask")
    assert (models_for(picture), models_for(fill)) == ([], ["same"])


@pytest.mark.parametrize(
    ("takes", "gives", "suits"), [("64,64", "64,64", True), ("64,64", "256,256", False), ("H,W", "H,W", False)]
)
def test_only_a_model_that_keeps_one_square_size_may_be_for_faces(folder, takes, gives, suits):
    folder.mkdir()
    write(folder / "a.onnx", f"float[1,3,{takes}] input", f"float[1,3,{gives}] output")
    assert library().fr_model_at(Flag.FACE_MODEL, 0) == (b"a" if suits else None)


def test_a_model_is_tried_as_the_kind_that_is_wanted(folder, tmp_path):
    def added(kind, file):
        return library().fr_model_add(kind, file.encode(), abi.Progress(), None, ctypes.byref(ctypes.c_char_p())) == 0

    assert added(Flag.FACE_MODEL, write(tmp_path / "weighted.onnx", "float[1,3,64,64] input, double[1] w"))
    # Like a real face restorer, this does not give a test picture back.
    drawing = write(tmp_path / "drawing.onnx", "float[1,3,64,64] input", body="output = Sub(input, input)")
    assert not added(Flag.PICTURE_MODEL, drawing) and added(Flag.FACE_MODEL, drawing)


def test_what_cannot_be_added_is_refused(folder, tmp_path):
    name, file = ctypes.byref(ctypes.c_char_p()), write(tmp_path / "same.onnx").encode()
    for flags, given, place, cause in (
        (Flag.PICTURE_MODEL, None, name, "file is NULL"),
        (Flag.PICTURE_MODEL, file, None, "name is NULL"),
        (Flag.PICTURE_MODEL, bytes(tmp_path), name, "is not a file"),
        (Flag.FILL_MODEL, file, name, "a picture and a mask"),
        (Flag.OPTIONAL, file, name, "no kind of model"),
    ):
        with pytest.raises(flowrestore.Error, match=cause):
            check(library().fr_model_add(flags, given, abi.Progress(), None, place))
    assert not folder.exists()


def test_a_preview_restores_before_any_request_and_checks_its_arguments():
    photo, small = (Pixels.blank(Shape(side, side, 3, Sample.U8)) for side in (16, 8))
    small.owner[:] = array("B", [200] * len(small.owner))
    Preview().restore_into(photo, Request(small, "upscale", 0), lambda _: True)
    assert min(photo.owner) > 190
    with pytest.raises(flowrestore.ArgumentError, match="the output is 16x16"):
        Preview().restore_into(photo, Request(small, "denoise", 0), lambda _: True)
    with pytest.raises(flowrestore.ArgumentError, match="preview is NULL"):
        check(library().fr_preview_restore(None, Request(small, "upscale", 0).to_c(), photo.to_c()))
