"""Writes the files that test the decoders against other programs' encoders.

Run it in this folder; it needs NumPy, Pillow, pillow-heif, tifffile, imagecodecs and ImageMagick.
The tests need only its output.
Beside each file in foreign/ is NAME.want.png: the pixels that Pillow reads from it or, for the
kinds that Pillow cannot read, the pixels that went in.
"""

import io
import subprocess

import imagecodecs
import numpy as np
import pillow_heif
import tifffile
from PIL import Image

pillow_heif.register_heif_opener()

# Not a multiple of any block or tile, and three rows of JPEG units high.
WIDTH, HEIGHT = 21, 35


def pattern():
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    channels = [12 * x, 7 * y, 200 * ((x // 3 + y // 5) % 2) + 20, 255 - 3 * (x + y)]
    return Image.fromarray(np.dstack(channels).astype("u1"))


RGBA = pattern()
RGB = RGBA.convert("RGB")


def expect(name, want=None):
    if want is None:
        want = Image.open(f"foreign/{name}")
        want = want.convert("RGBA" if want.has_transparency_data else "L" if want.mode in ("1", "L") else "RGB")
    Image.fromarray(np.asarray(want)).save(f"foreign/{name}.want.png", optimize=True)


def pillow(name, image, **options):
    image.copy().save(f"foreign/{name}", **options)  # A copy, since Pillow leaves options on the image.
    expect(name)


def convert(path, image, options, coder=""):
    source = io.BytesIO()
    image.save(source, "PNG")
    subprocess.run(["convert", "png:-", "-strip", *options.split(), coder + path], input=source.getvalue(), check=True)


def magick(name, image, options, coder="", want=None):
    convert(f"foreign/{name}", image, options, coder)
    expect(name, want)


for sampling in ["1x1", "2x1", "1x2", "2x2", "3x2", "1x4"]:
    magick(f"sampled-{sampling}.jpg", RGB, f"-sampling-factor {sampling}")
magick("unequal-chroma.jpg", RGB, "-sampling-factor 2x2,2x1,1x1 -interlace plane")
magick("ycck.jpg", RGB, "-colorspace cmyk -sampling-factor 2x2")
pillow("progressive.jpg", RGB, progressive=True)
pillow("progressive-restarts.jpg", RGB, progressive=True, restart_marker_blocks=2)
pillow("progressive-grey.jpg", RGB.convert("L"), progressive=True)
pillow("restarts.jpg", RGB, restart_marker_blocks=1)
pillow("rgb.jpg", RGB, keep_rgb=True)
pillow("cmyk.jpg", RGB.convert("CMYK"))

magick("interlaced.png", RGBA, "-interlace PNG")
magick("interlaced-2-bit.png", RGB, "-colorspace gray -depth 2 -interlace PNG")
pillow("colour-key.png", RGB, transparency=RGB.getpixel((4, 4)))
pillow("grey-key.png", RGB.convert("L"), transparency=RGB.convert("L").getpixel((4, 4)))
pillow("palette-alpha.png", RGBA.quantize(13))

magick("lzw-strips.tif", RGB, "-compress lzw -define tiff:rows-per-strip=8")
magick("packbits-planar.tif", RGB, "-compress rle -interlace plane")
magick("deflate-tiles.tif", RGBA, "-compress zip -define tiff:tile-geometry=16x16")
magick("16-bit-big-endian.tif", RGBA, "-depth 16 -compress zip -interlace plane -define tiff:endian=msb", want=RGBA)
magick("12-bit.tif", RGB, "-depth 12 -compress none", want=RGB)
magick("32-bit.tif", RGB, "-depth 32 -compress zip", want=RGB)
for depth in [16, 32, 64]:
    floats = f"-define quantum:format=floating-point -depth {depth} -compress zip -define tiff:predictor=3"
    magick(f"float-{depth}.tif", RGB, floats, want=RGB)
magick("premultiplied.tif", RGBA, "-depth 16 -compress zip -define tiff:alpha=associated", want=RGBA)
magick("palette.tif", RGB, "-colors 16 -type palette -depth 4")
magick("white-is-zero.tif", RGB, "-monochrome -depth 1 -compress none -define quantum:polarity=min-is-white")
magick("cmyk.tif", RGB, "-colorspace cmyk -compress zip")
magick("jpeg.tif", RGB, "-colorspace ycbcr -compress jpeg -sampling-factor 2x2 -define tiff:rows-per-strip=16")
magick("bigtiff.tif", RGB, "-compress zip", "TIFF64:")
pillow("pages.tif", RGB, save_all=True, append_images=[RGBA.copy()], compression="tiff_lzw")

pillow("lossy.webp", RGB)
pillow("lossy-alpha.webp", RGBA)
pillow("lossless.webp", RGB, lossless=True)
pillow("lossless-alpha.webp", RGBA, lossless=True)
pillow("animated.webp", RGBA, save_all=True, append_images=[RGBA.rotate(180)])

pillow("24-bit.bmp", RGB)
pillow("grey.bmp", RGB.convert("L"))
magick("alpha.bmp", RGBA, "")
magick("565.bmp", RGB, "-define bmp:subtype=RGB565")
magick("runs.bmp", RGB, "-colors 40 -compress rle", "BMP3:")
magick("os2-palette.bmp", RGB, "-colors 16", "BMP2:")

magick("fax.tif", RGB, "-monochrome -compress group4 -define tiff:fill-order=lsb")
magick("tiled-planes.tif", RGB, "-compress lzw -interlace plane -define tiff:tile-geometry=16x16", want=RGB)
convert("foreign/6-bit.tif", RGB, "-depth 6 -type truecolor -compress none -define tiff:tile-geometry=16x16")
expect("6-bit.tif", np.rint(tifffile.imread("foreign/6-bit.tif") / 63 * 255).astype("u1"))
pillow("palette-alpha.tif", RGB.quantize(13).convert("PA"))
for name, mode in [("ycbcr.tif", "YCbCr"), ("lab.tif", "LAB")]:
    muted = RGB.point(lambda value: 80 + value // 3).convert(mode)  # Pillow's Lab is rough near the gamut's edge.
    muted.save(f"foreign/{name}", compression="tiff_lzw")
    expect(name, muted.convert("RGB"))
tifffile.imwrite("foreign/signed.tif", np.asarray(RGB, "i2") * 128, photometric="rgb", compression="zlib")
expect("signed.tif", RGB)

pillow("still.gif", RGB.quantize(13))
pillow("animated.gif", RGB.quantize(13), save_all=True, append_images=[RGB.rotate(180)], optimize=False)

EXACT = {"quality": -1, "chroma": 444, "matrix_coefficients": 0}
SIDEWAYS = Image.Exif()
SIDEWAYS[0x0112], SIDEWAYS[0x010F] = 6, "Phone maker"


def heic(name, mode, pixels, want, exif=None, **options):
    file = pillow_heif.from_bytes(mode, pixels.shape[1::-1], pixels.tobytes())
    file.info["exif"] = exif
    file.save(f"foreign/{name}", **options)
    expect(name, want)


heic("sideways.heic", "RGB", np.rot90(RGB), RGB, SIDEWAYS.tobytes(), **EXACT)
heic("10-bit-alpha.heic", "RGBA;16", np.asarray(RGBA, "u2") * 257, RGBA, **EXACT)
heic("grey.heic", "L", np.asarray(RGB.convert("L")), RGB.convert("L"), quality=-1)
VIDEO_RANGE = {"matrix_coefficients": 1, "full_range_flag": 0, "color_primaries": 12, "transfer_characteristics": 13}
heic("p3-video-range.heic", "RGB", np.asarray(RGB), RGB, quality=-1, chroma=444, **VIDEO_RANGE)

FINE = {"quality": 100, "subsampling": "4:4:4"}
RGB.transpose(Image.Transpose.ROTATE_90).save("foreign/sideways.avif", exif=SIDEWAYS, **FINE)
expect("sideways.avif", RGB)
pillow("animated.avif", RGB, save_all=True, append_images=[RGB.rotate(180)], **FINE)
with open("foreign/10-bit-alpha.avif", "wb") as file:
    file.write(imagecodecs.avif_encode(np.rint(np.asarray(RGBA) / 255 * 1023).astype("u2"), 100, bitspersample=10))
expect("10-bit-alpha.avif", RGBA)

# Each is named for the feature that the refusal must name.
tifffile.imwrite("unsupported/Zstandard.tif", np.asarray(RGB), compression="zstd")
tifffile.imwrite("unsupported/complex.tif", np.ones((2, 2), "c8"))
