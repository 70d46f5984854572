package task

import (
	"context"
	"image"
	"testing"

	"flowrestore/internal/picture/testkit"
)

func TestOnlyPlainBlurIsDeblurredUnasked(t *testing.T) {
	clean := testkit.Photo(t, "astronaut", image.Rect(100, 200, 292, 392))
	for damage, want := range map[string]bool{
		"denoise noise=20": false, "dejpeg quality=15": false, "deblur gaussian=1.6 noise=3": false,
		"deblur motion=13 angle=60 noise=1": true, "deblur defocus=5 noise=1": true,
	} {
		damaged, err := Degrade(Request{Image: clean, Task: damage})
		if err != nil {
			t.Fatal(err)
		}
		report, err := Inspect(context.Background(), Request{Image: damaged})
		if err != nil || (report.Advice == "deblur") != want {
			t.Errorf("after %s: the report is %q, and the error is %v", damage, report.Line, err)
		}
	}
}
