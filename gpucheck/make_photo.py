"""Age a photo, so that every task has work to do: python gpucheck/make_photo.py PHOTO OUTPUT.npy."""

import io
import sys

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

rng = np.random.default_rng(0)
photo = Image.open(sys.argv[1]).convert("RGB").filter(ImageFilter.GaussianBlur(1.2))
photo = Image.blend(photo, Image.new("RGB", photo.size, (215, 160, 130)), 0.35)
pen = ImageDraw.Draw(photo)
for x, y in rng.uniform(0, photo.size, (200, 2)):
    pen.ellipse((x, y, x + 3, y + 3), "white")
noisy = np.asarray(photo) + rng.normal(0, 8, (photo.height, photo.width, 3))
Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(file := io.BytesIO(), "JPEG", quality=60)
np.save(sys.argv[2], np.asarray(Image.open(file)))
