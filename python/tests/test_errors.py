"""Bad input raises an exception that says what was wrong."""

import inspect
import pickle

import flowrestore
import numpy as np
import pytest
from flowrestore import ArgumentError, DeviceError, LimitError, ModelError
from PIL import Image

GREY = np.zeros((8, 8), np.uint8)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"image": "photo.png"}, TypeError, "NumPy array or a Pillow image, not str"),
        ({"image": np.zeros((8, 8), np.int64)}, ArgumentError, "dtype int64"),
        ({"image": np.zeros((3, 8, 8), np.uint8)}, ArgumentError, r"shape \(3, 8, 8\)"),
        ({"image": np.zeros((0, 8), np.uint8)}, ArgumentError, "no pixels"),
        ({"image": np.zeros((1, 200_000), np.uint8)}, LimitError, "limit"),
        ({"image": Image.new("CMYK", (8, 8))}, ArgumentError, "CMYK: convert it"),
        ({"image": Image.new("I", (8, 8), -1)}, ArgumentError, "outside 0 to 65535"),
        ({"task": "sharpen"}, ArgumentError, "the tasks are denoise, "),
        ({"task": "denoise \0noise=3"}, ArgumentError, "null character"),
        ({"task": None}, TypeError, "must be a string"),
        ({"t": 2}, ArgumentError, "from 0 to 1"),
        ({"t": "1"}, TypeError, "must be a number"),
        ({"sigma": 3}, ArgumentError, "no parameter 'sigma'; it has noise, photons, strength, keep_grain"),
        ({"noise": "3 seed=1"}, ArgumentError, "must be a number"),
        ({"noise": 3, "photons": 30}, ArgumentError, "only one"),
        ({"region": (0, 0, 0, 0)}, ArgumentError, "not empty"),
        ({"region": (2**32, 0, 4, 4)}, ArgumentError, "out of range"),
        ({"task": "inpaint", "mask": GREY[:4]}, ArgumentError, "mask is 8x4 but the image is 8x8"),
        ({"model": "missing.onnx"}, ModelError, "missing.onnx"),
        ({"device": "directml"}, DeviceError, "Windows"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        flowrestore.restore(**{"image": GREY, "task": "denoise", **arguments})


def test_errors_can_cross_processes():
    error = pickle.loads(pickle.dumps(ArgumentError("why")))
    assert isinstance(error, ValueError) and isinstance(error, flowrestore.Error) and str(error) == "why"


def test_public_names():
    """These are promised for ever. Add to the lists, but never take from them."""
    errors = {"Error", "ArgumentError", "Cancelled", "DeviceError", "LimitError", "ModelError"}
    assert {name for name in dir(flowrestore) if name[0] != "_"} == {"restore", "inspect", "Engine", "Report", *errors}
    assert [name for name in dir(flowrestore.Engine) if name[0] != "_"] == ["cancel", "close", "device", "restore"]
    arguments = ["image", "task", "t", "linear", "region", "progress", "report", "params"]
    assert list(inspect.signature(flowrestore.restore).parameters) == arguments
    assert list(inspect.signature(flowrestore.Engine.restore).parameters) == ["self", *arguments]
    assert list(inspect.signature(flowrestore.Engine).parameters) == ["model", "device", "threads"]
