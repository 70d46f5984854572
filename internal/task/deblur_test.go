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
		j, err := New(Request{Image: damaged, Task: "auto"})
		if err != nil {
			t.Fatal(err)
		}
		var p plan
		var found bool
		err = j.look(1, func() (err error) {
			p, found, err = j.shakeOrDefocus(context.Background())
			return err
		})
		if err != nil || found != want || (p.solve != nil && p.found != nil) != want {
			t.Errorf("after %s: found is %v, the plan is %q, and the error is %v", damage, found, p.did, err)
		}
	}
}
