"""Reads as much of GIMP's own file format as the tests look at."""

import io
import struct
from dataclasses import dataclass, field

import numpy as np

TILE = 64
COMPRESSION, RESOLUTION, PARASITES, SELECTION = 17, 19, 21, 4
SAMPLES = {1: "u1", 2: ">u2", 3: ">u4", 5: ">f2", 6: ">f4", 7: ">f8"}  # by the precision's hundreds


@dataclass
class Image:
    precision: int
    resolution: float
    profile: bytes | None
    layers: list = field(default_factory=list)  # from the top
    drawables: dict = field(default_factory=dict)  # layers and channels, by name
    masks: dict = field(default_factory=dict)  # by their layers' names
    selection: np.ndarray | None = None


class Reader(io.BytesIO):
    pointer_code = "I"

    def number(self, code="I"):
        return struct.unpack(">" + code, self.read(struct.calcsize(code)))[0]

    def text(self):
        return self.read(self.number())[:-1].decode()

    def pointers(self):
        return list(iter(lambda: self.number(self.pointer_code), 0))

    def properties(self):
        found = {}
        while True:
            kind, payload = self.number(), self.read(self.number())
            if kind == 0:
                return found
            found[kind] = payload

    def runs(self, length):
        """Decodes one byte plane of a tile."""
        plane = b""
        while len(plane) < length:
            code = self.number("B")
            count = self.number("H") if code in (127, 128) else code + 1 if code < 127 else 256 - code
            plane += self.read(1) * count if code < 128 else self.read(count)
        return np.frombuffer(plane, np.uint8)

    def pixels(self, sample):
        self.seek(self.number(self.pointer_code))
        width, height, depth = self.number(), self.number(), self.number()
        self.seek(self.number(self.pointer_code) + 8)
        raw = np.zeros((height, width, depth), np.uint8)
        corners = [(y, x) for y in range(0, height, TILE) for x in range(0, width, TILE)]
        for (y, x), pointer in zip(corners, self.pointers(), strict=True):
            self.seek(pointer)
            tile = raw[y : y + TILE, x : x + TILE]
            for plane in np.moveaxis(tile, 2, 0):
                plane[:] = self.runs(plane.size).reshape(plane.shape)
        return raw.view(sample).astype(np.dtype(sample).newbyteorder("="))


def parasites(payload):
    reader, found = Reader(payload), {}
    while reader.tell() < len(payload):
        name, _flags = reader.text(), reader.number()
        found[name] = reader.read(reader.number())
    return found


def read(path):
    reader = Reader(path.read_bytes())
    tag = reader.read(14)[9:13]
    version = 0 if tag == b"file" else int(tag[1:])
    reader.pointer_code = "Q" if version >= 11 else "I"
    reader.read(12)
    precision = reader.number() if version >= 4 else 150
    properties = reader.properties()
    assert properties[COMPRESSION] == b"\1", "only run lengths are read"
    resolution = struct.unpack(">ff", properties[RESOLUTION])[0]
    image = Image(precision, resolution, parasites(properties.get(PARASITES, b"")).get("icc-profile"))

    layers, channels = reader.pointers(), reader.pointers()
    for pointer in layers + channels:
        reader.seek(pointer + (12 if pointer in layers else 8))
        name, own = reader.text(), reader.properties()
        after_pixels = reader.tell() + struct.calcsize(reader.pointer_code)
        pixels = image.drawables[name] = reader.pixels(SAMPLES[precision // 100])
        if pointer in layers:
            image.layers.append(pixels)
            reader.seek(after_pixels)
            if mask := reader.number(reader.pointer_code):
                reader.seek(mask + 8)
                reader.text(), reader.properties()
                image.masks[name] = reader.pixels(SAMPLES[precision // 100])
        elif SELECTION in own:
            image.selection = pixels
    return image
