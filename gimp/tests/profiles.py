"""ICC profiles that are far enough from sRGB for any conversion to show."""

import functools
import struct

from PIL import ImageCms


@functools.cache  # since a profile holds the time at which it was made
def swapped(linear=False):
    """Returns sRGB with red and blue exchanged; if linear, with no tone curve either."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    red, blue = data.index(b"rXYZ"), data.index(b"bXYZ")
    data[red : red + 4], data[blue : blue + 4] = b"bXYZ", b"rXYZ"
    if linear:
        for tag in (b"rTRC", b"gTRC", b"bTRC"):
            (start,) = struct.unpack_from(">I", data, data.index(tag) + 4)
            data[start : start + 14] = b"curv" + struct.pack(">IIH", 0, 1, 256)
    return bytes(data)
