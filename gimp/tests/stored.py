"""The stored sample of version 1 of the settings, and an image that has the layers that it names."""

import configparser

import photos
from document import Document
from session import HERE

SAMPLE = (HERE / "settings-version-1.ini").read_text(encoding="utf-8")
IMAGES = {"mask": photos.box(20, 25, 30, 4), "lookahead_map": photos.box(0, 0, 36, 56), "hints": photos.strokes()}


def parse(text):
    file = configparser.ConfigParser(interpolation=None, delimiters="=")
    file.read_string(text)
    return {name: dict(file[name]) for name in file.sections()}


def open_document(gimp):
    document = Document.open(gimp, photos.noisy())
    document.add_layer("Strokes", IMAGES["hints"])
    document.add_channel("Dust", 20, 25, 30, 4)
    document.add_channel('Faces = "sharp" é', 0, 0, 36, 56)
    return document
