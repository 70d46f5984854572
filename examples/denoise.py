"""Usage: python denoise.py NOISY CLEAN"""

import sys

import flowrestore
from PIL import Image, ImageOps

noisy_file, clean_file = sys.argv[1:]
photo = ImageOps.exif_transpose(Image.open(noisy_file))
clean = flowrestore.restore(photo, "denoise", t=0.5, progress=lambda done: print(f"\r{done:.0%}", end=""))
clean.save(clean_file, icc_profile=clean.info.get("icc_profile"))
print(f"\nwrote {clean_file}")
