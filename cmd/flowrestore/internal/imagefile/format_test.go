package imagefile

import "testing"

func TestParseFormat(t *testing.T) {
	for ext, want := range map[string]Format{"png": PNG, ".JPG": JPEG, "jpeg": JPEG, ".tif": TIFF, "Tiff": TIFF, "webp": WebP, "AVIF": AVIF, "heic": "", "bmp": "", "": ""} {
		if got, err := ParseFormat(ext); got != want || (err != nil) != (want == "") {
			t.Errorf("ParseFormat(%q) = %q, %v; want %q", ext, got, err, want)
		}
	}
}

func TestHasImageExtension(t *testing.T) {
	for name, want := range map[string]bool{"a.PNG": true, "été.WebP": true, "b.x.bmp": true, "IMG.HEIC": true, "png": false, "a.png.txt": false} {
		if HasImageExtension(name) != want {
			t.Errorf("HasImageExtension(%q) is not %v", name, want)
		}
	}
}
