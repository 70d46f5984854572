package task

import (
	"errors"
	"testing"

	"flowrestore/internal/fault"
)

func TestQuotingAndAuto(t *testing.T) {
	steps, err := parse("\tdenoise  noise=auto\r\nmodel=\"C:\\é a\\\"\"b\"\".onnx\"", nil)
	if err != nil || steps[0].has("noise") || steps[0].values["model"] != `C:\é a\"b".onnx` {
		t.Errorf("got %v and %v", steps, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"denoise noise=20", `deblur motion=5 angle=-3e1 model="a ""b"""`, "upscale scale=0x1p1", `"`, "inpaint ==", "dust amount=1 then auto", "then"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		steps, err := parse(text, nil)
		if err != nil {
			if !errors.Is(err, fault.ErrArgument) && !errors.Is(err, fault.ErrLimit) {
				t.Fatalf("%q: %v is not an argument error", text, err)
			}
			return
		}
		for _, s := range steps {
			for _, p := range s.task.params() {
				if v := s.number(p.Name); p.Type <= IntegerParam && !(v >= p.Min && v <= p.Max) {
					t.Fatalf("%q gives %s=%g", text, p.Name, v)
				}
			}
		}
	})
}
