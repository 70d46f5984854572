"""Nothing that a file holds is lost in silence. Pillow makes the inputs, and reads the results."""

import io
import struct

import numpy as np
import pytest
from conftest import COMMAND, psnr, run
from PIL import Image, ImageOps, TiffImagePlugin

ISO = b"urn:iso:std:iso:ts:21496:-1\0"
XMP = b"http://ns.adobe.com/xap/1.0/\0"


def denoise(source, output, *flags, noise=25):
    return run(COMMAND, "denoise", source, "--noise", noise, "-o", output, "--force", *flags)


def frames(path):
    with Image.open(path) as file:
        return [(file.seek(number), file.copy())[1] for number in range(getattr(file, "n_frames", 1))]


def save_frames(path, pictures, **options):
    first, *others = map(Image.fromarray, pictures)
    first.save(path, save_all=True, append_images=others, **options)
    return path


@pytest.mark.parametrize("extension", ["jpg", "png", "tif", "webp", "avif", "mpo"])
def test_what_does_not_change_is_copied(clean, tmp_path, extension):
    source = tmp_path / f"a.{extension}".replace("mpo", "jpg")
    if extension == "jpg":
        Image.fromarray(clean).save(source)
    else:
        save_frames(source, [clean, clean[::-1]], format="MPO" if extension == "mpo" else None)
    original = source.read_bytes()
    for output in (source.with_stem("b"), source):
        done = denoise(source, output, noise=0)
        assert (done.returncode, done.stderr) == (0, "") and output.read_bytes() == original


def test_a_quality_that_is_given_is_heeded(clean, tmp_path):
    Image.fromarray(clean).save(tmp_path / "a.jpg", quality=100)
    denoise(tmp_path / "a.jpg", tmp_path / "b.jpg", "--output-quality", 30, noise=0)
    assert (tmp_path / "b.jpg").stat().st_size < (tmp_path / "a.jpg").stat().st_size / 2


def test_a_lossless_webp_stays_so_unless_a_quality_is_given(noisy, tmp_path):
    Image.fromarray(noisy).save(tmp_path / "a.webp", lossless=True)
    for name, flags in (("b.png", []), ("b.webp", []), ("c.webp", ["--output-quality", 95])):
        denoise(tmp_path / "a.webp", tmp_path / name, *flags)
    exact, kept, lossy = (frames(tmp_path / name)[0].tobytes() for name in ("b.png", "b.webp", "c.webp"))
    assert exact == kept != lossy


def test_every_page_is_restored_in_place(clean, noisy, tmp_path):
    crops = [np.s_[:], np.s_[:41, :57, 1], np.s_[::-1]]
    source = tmp_path / "album.tif"
    with TiffImagePlugin.AppendingTiffWriter(source, new=True) as file:
        for number, crop in enumerate(crops):
            Image.fromarray(noisy[crop]).save(file, "TIFF", dpi=(100 + number,) * 2, tiffinfo={270: f"page {number}"})
            file.newFrame()
    done = denoise(source, source)
    assert (done.returncode, done.stderr) == (0, "") and "album.tif, page 3: " in done.stdout
    with Image.open(source) as result:
        assert result.n_frames == 3
        for number, crop in enumerate(crops):
            result.seek(number)
            assert psnr(result, clean[crop]) > psnr(noisy[crop], clean[crop]) + 4
            assert (result.tag_v2[270], result.info["dpi"][0]) == (f"page {number}", 100 + number)


def test_pages_before_the_first_that_changes_are_kept(noisy, tmp_path):
    flat = np.full_like(noisy, 200)
    source = save_frames(tmp_path / "a.tif", [flat, noisy, flat])
    assert run(COMMAND, "auto", source, "-o", source, "--force").stdout.count("left alone") == 2
    same = [np.array_equal(*pair) for pair in zip(frames(source), [flat, noisy, flat], strict=True)]
    assert same == [True, False, True]
    assert "only the first page" in denoise(source, tmp_path / "b.png").stderr


@pytest.mark.parametrize(("name", "kind"), [("a.jpg", "MPO"), ("a.png", "PNG"), ("a.webp", "WEBP"), ("a.avif", "AVIF")])
def test_an_input_whose_frames_would_be_lost_is_not_overwritten(noisy, tmp_path, name, kind):
    source = save_frames(tmp_path / name, [noisy, noisy[::-1]], format=kind)
    original, link = source.read_bytes(), source.with_stem("link")
    link.symlink_to(source)
    for output in (source, link):
        done = denoise(source, output)
        assert done.returncode == 1 and "it is the input" in done.stderr and source.read_bytes() == original
    done = denoise(source, source.with_stem("b"))
    assert done.returncode == 0 and "warning" in done.stderr


def segment(marker, data):
    return struct.pack(">BBH", 0xFF, marker, len(data) + 2) + data


def jpeg(pixels, segments=b"", **options):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", extra=segments, quality=95, **options)
    return file.getvalue()


GAIN_MAPS = {
    "apple": (b"", segment(0xE1, XMP + b"<x>urn:com:apple:photo:2020:aux:hdrgainmap</x>")),
    "ultra": (segment(0xE1, XMP + b'<x hdrgm:Version="1.0"/>'), segment(0xE1, XMP + b'<x hdrgm:GainMapMax="2"/>')),
    "iso": (segment(0xE2, ISO + bytes(4)), segment(0xE2, ISO + bytes(4) + b"parameters")),
}


@pytest.mark.parametrize("orientation", [1, 6])
@pytest.mark.parametrize("kind", GAIN_MAPS)
def test_a_gain_map_is_kept_and_turned_with_its_photo(clean, noisy, tmp_path, kind, orientation):
    (announcement, parameters), exif = GAIN_MAPS[kind], Image.Exif()
    exif[0x0112] = orientation
    source, gains = tmp_path / "a.jpg", jpeg(clean[::2, ::2, 0], parameters)
    source.write_bytes(jpeg(noisy, announcement, exif=exif) + gains)
    expected = ImageOps.exif_transpose(Image.open(io.BytesIO(jpeg(clean[::2, ::2, 0], exif=exif))))
    for _ in range(2):
        done = denoise(source, source)
        assert (done.returncode, done.stderr) == (0, "")
    data = source.read_bytes()
    photo, entry = Image.open(source)._getmp()[0xB002]
    kept = data[data.index(b"MPF\0") + 4 + entry["DataOffset"] :]
    assert (photo["Size"], entry["Size"]) == (len(data) - len(kept), len(kept))
    assert psnr(Image.open(io.BytesIO(kept)), expected) > 45 and parameters in kept
    assert orientation != 1 or kept == gains
    assert kind != "iso" or announcement in data[: photo["Size"]]
    assert kind != "ultra" or data.count(f'Item:Length="{len(kept)}"'.encode()) == data.count(b"hdrgm:Version") == 1


def test_a_gain_map_that_cannot_be_kept_is_warned_of(clean, tmp_path):
    source, (announcement, parameters) = tmp_path / "a.jpg", GAIN_MAPS["iso"]
    source.write_bytes(jpeg(clean[:32, :32], announcement) + jpeg(clean[:16, :16], parameters))
    assert "gain map was dropped" in denoise(source, tmp_path / "b.png").stderr
    assert "gain map was dropped" in run(COMMAND, "upscale", source).stderr
    assert ISO not in (tmp_path / "a-upscale.jpg").read_bytes()
    assert run(COMMAND, "upscale", source, "-o", source, "--force").returncode == 1


def test_a_cameras_large_preview_is_no_loss(noisy, tmp_path):
    source = save_frames(tmp_path / "a.jpg", [noisy, noisy], format="MPO")
    data = bytearray(source.read_bytes())
    struct.pack_into("<I", data, data.index(struct.pack("<I", 0x030000), data.index(b"MPF\0") + 50) + 16, 0x010001)
    source.write_bytes(data)
    done = denoise(source, source)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("order", ["<", ">"])
def test_a_deep_tiff_has_the_byte_order_of_its_exif(clean, tmp_path, order):
    deep, exif = clean[..., 1].astype(np.uint16) * 251, Image.Exif()
    exif.endian, exif[0x8769] = order, {0x927C: b"maker's note"}
    Image.fromarray(deep).save(tmp_path / "a.png", exif=exif)
    denoise(tmp_path / "a.png", tmp_path / "b.tif", noise=0)
    with Image.open(tmp_path / "b.tif") as result:
        assert result.tag_v2.prefix == {"<": b"II", ">": b"MM"}[order]
        assert result.getexif().get_ifd(0x8769)[0x927C] == b"maker's note" and np.array_equal(result, deep)
