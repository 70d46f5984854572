"""Small pictures, and what the command makes of them. Nothing here uses the plug-in's own conversions."""

from __future__ import annotations

import struct
import subprocess
import tempfile
import zlib
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

from flowrestore_krita.qt import QtGui

BUILD = Path(__file__).resolve().parents[2] / "build"
PHOTO = BUILD / "krita-tests/photo.png"
CODES = {"U8": "B", "U16": "H", "F16": "e", "F32": "f"}
WHITES = {"U8": 255, "U16": 65535, "F16": 1.0, "F32": 1.0}


@dataclass
class Picture:
    """Pixels are tuples: RGBA, or grey and alpha."""

    width: int
    height: int
    depth: str
    pixels: list[tuple] = field(repr=False)

    @property
    def model(self):
        return "RGBA" if len(self.pixels[0]) == 4 else "GRAYA"

    def crop(self, x, y, width, height):
        pixels = [self.pixels[row * self.width + x + i] for row in range(y, y + height) for i in range(width)]
        return Picture(width, height, self.depth, pixels)

    def to_krita(self):
        return _pack(_krita_order(self.pixels, self.depth), self.depth)

    @staticmethod
    def from_krita(data, width, height, depth):
        return Picture(width, height, depth, _krita_order(_unpack(data, width * height, depth), depth))


def _pack(pixels, depth):
    samples = [sample for pixel in pixels for sample in pixel]
    return struct.pack(f"<{len(samples)}{CODES[depth]}", *samples)


def _unpack(data, count, depth):
    channels = len(data) // count // struct.calcsize(CODES[depth])
    return list(struct.iter_unpack(f"<{channels}{CODES[depth]}", data))


def _krita_order(pixels, depth):
    return [(p[2], p[1], p[0], p[3]) if len(p) == 4 and depth[0] == "U" else p for p in pixels]


def painted(width, height, colour_at, depth="U8"):
    """colour_at(x, y) gives samples from 0 to 255."""
    pixels = [tuple(v * WHITES[depth] / 255 for v in colour_at(x, y)) for y in range(height) for x in range(width)]
    if depth[0] == "U":
        pixels = [tuple(map(round, pixel)) for pixel in pixels]
    return Picture(width, height, depth, _unpack(_pack(pixels, depth), len(pixels), depth))


def photo(width=48, height=32, model="RGBA", depth="U8"):
    image = QtGui.QImage(str(PHOTO))
    corner = min(140, image.width() - width), min(90, image.height() - height)

    def colour_at(x, y):
        colour = image.pixelColor(corner[0] + x, corner[1] + y).getRgb()
        return colour if model == "RGBA" else (colour[1], 255)

    return painted(width, height, colour_at, depth)


def portrait():
    """Its nose is at (32, 29)."""
    image = QtGui.QImage(str(PHOTO.with_name("portrait.png")))
    return painted(image.width(), image.height(), lambda x, y: image.pixelColor(x, y).getRgb())


def _write_tiff(path, picture):
    depth = picture.depth.replace("F16", "F32")
    data, channels = _pack(picture.pixels, depth), len(picture.pixels[0])
    size, strip = {256: picture.width, 257: picture.height}, {273: 8, 278: picture.height, 279: len(data)}
    layout = {258: int(depth[1:]), 259: 1, 262: 2 if channels == 4 else 1, 277: channels, 338: 2}
    fields = {**size, **strip, **layout, 339: 3 if depth == "F32" else 1}
    directory = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in sorted(fields.items()))
    path.write_bytes(
        b"II*\0" + struct.pack("<I", 8 + len(data)) + data + struct.pack("<H", len(fields)) + directory + bytes(4)
    )
    return path


def _read_tiff(file, depth):
    """Reads the kind that the command writes: deflated strips, with integers as differences along a row."""
    (at,) = struct.unpack_from("<I", file, 4)
    fields = {}
    for entry in range(at + 2, at + 2 + 12 * struct.unpack_from("<H", file, at)[0], 12):
        tag, kind, count, offset = struct.unpack_from("<HHII", file, entry)
        if kind in (3, 4):
            layout = f"<{count}{'H' if kind == 3 else 'I'}"
            fields[tag] = struct.unpack_from(layout, file, offset if struct.calcsize(layout) > 4 else entry + 8)
    (width,), (height,) = fields[256], fields[257]
    inflate = bytes if fields[259] == (1,) else zlib.decompress  # A file that is left alone is copied.
    data = b"".join(inflate(file[start : start + size]) for start, size in zip(fields[273], fields[279]))
    pixels = _unpack(data, width * height, depth)

    def add(left, step):
        return tuple((a + b) & WHITES[depth] for a, b in zip(left, step))

    if fields.get(317) == (2,):
        pixels = [pixel for y in range(height) for pixel in accumulate(pixels[y * width : (y + 1) * width], add)]
    return Picture(width, height, depth, pixels)


def command(picture, task, **flags):
    """The command's result. A flag's value may be a picture."""
    depth = picture.depth.replace("F16", "F32")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output.tif")
        arguments = [BUILD / "bin/flowrestore", task, _write_tiff(Path(folder, "input.tif"), picture), "-o", output]
        for name, value in flags.items():
            text = _write_tiff(Path(folder, f"{name}.tif"), value) if isinstance(value, Picture) else value
            arguments.append(f"--{name.replace('_', '-')}={text}")
        subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)
        return _read_tiff(output.read_bytes(), depth)


def difference(a, b):
    """The largest, on the 0-255 scale."""
    assert (a.width, a.height, a.model) == (b.width, b.height, b.model)
    pairs = (pair for pixels in zip(a.pixels, b.pixels) for pair in zip(*pixels))
    return round(255 * max(abs(u / WHITES[a.depth] - v / WHITES[b.depth]) for u, v in pairs), 9)
