"""Usage: make_models.py FOLDER. Writes tiny networks with the signatures of other people's models."""

import sys
from pathlib import Path

import onnx

PICTURE, FACE = "float[1,3,H,W] input", "float[1,3,512,512] input"
MODELS = {
    "blocky & é.onnx": (
        PICTURE,
        'k = Constant<value_floats=[1.0,1.0,2.0,2.0]>() output = Resize<mode="nearest">(input,,k)',
    ),
    "filler.onnx": (
        f"{PICTURE}, float[1,1,H,W] mask",
        "k = Constant<value_float=0.7>() a = Mul(mask, k) output = Add(input, a)",
    ),
    "negative.onnx": (PICTURE, "output = Neg(input)"),
    "face.onnx": (f"{FACE}, double[1] w", "output = Identity(input)"),
    "unconverted.pth": (PICTURE, "output = Identity(input)"),
}

for name, (inputs, body) in MODELS.items():
    text = f'<ir_version: 8, opset_import: ["" : 17]> m ({inputs}) => (float[1,3,A,B] output) {{ {body} }}'
    Path(sys.argv[1], name).write_bytes(onnx.parser.parse_model(text).SerializeToString())
