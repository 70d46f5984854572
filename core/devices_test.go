package core

import (
	"context"
	"errors"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/grain"
	"flowrestore/internal/picture/raster"
	_ "flowrestore/internal/picture/testkit" // finds the runtime
)

// fake is a device whose network returns its input. Its runs move a made-up clock.
type fake struct {
	takes   time.Duration
	black   bool
	largest int // it runs out of memory above this side, if not 0
	clock   *time.Time
	closed  bool
}

func (f *fake) Run(_ context.Context, in onnx.Input) ([]float32, error) {
	*f.clock = f.clock.Add(f.takes)
	if f.largest > 0 && max(in.Width, in.Height) > f.largest {
		return nil, errors.New("out of memory")
	}
	if f.black {
		return make([]float32, len(in.X)), nil
	}
	return slices.Clone(in.X), nil
}

func (f *fake) Close() { f.closed = true }

func machine(device string, devices map[string]*fake) (*Network, error) {
	clock := new(time.Time)
	devices[onnx.CPU] = &fake{takes: time.Second}
	n := &Network{geometry: Geometry{Multiple: 16, Halo: 16, Side: 1024, SMax: 1},
		gpus: func() []string { return []string{"missing", "first", "second"} },
		now:  func() time.Time { return *clock },
		open: func(name string) (session, error) {
			if devices[name] == nil {
				return nil, fault.New(fault.ErrDevice, "no such device")
			}
			devices[name].clock = clock
			return devices[name], nil
		}}
	return n, n.start(device, false)
}

func denoiseSquare(n *Network, side int) error {
	_, err := Denoiser{Map: n}.Denoise(context.Background(), raster.New(image.Rect(0, 0, side, side), 3, 1), grain.White(0.1), 0)
	return err
}

func TestAutoTakesOnlyAGPUThatIsRightAndFaster(t *testing.T) {
	for want, devices := range map[string]map[string]*fake{
		"first":  {"first": {takes: time.Millisecond}, "second": {}},
		"second": {"first": {black: true}, "second": {takes: time.Millisecond}},
		"cpu":    {"first": {takes: 40 * time.Second}, "second": {takes: time.Second}},
	} {
		n, err := machine("auto", devices)
		if err != nil || denoiseSquare(n, 256) != nil || n.Device() != "cpu" {
			t.Fatalf("a short job should stay on the CPU: %v, %s", err, n.Device())
		}
		if err := denoiseSquare(n, 1300); err != nil || n.Device() != want {
			t.Errorf("a long job ran on %s, want %s (%v)", n.Device(), want, err)
		}
		if devices["first"].closed == (want == "first") {
			t.Errorf("with %s chosen, closed is %v for the first GPU", want, devices["first"].closed)
		}
	}
}

func TestTheFloatModelIsLoadedOnlyToBeRun(t *testing.T) {
	n, err := OpenNetwork("", "auto", 1)
	if err != nil {
		t.Fatal(err)
	}
	defer n.Close()
	loaded := func() bool { return n.cpu.(*lazySession).opened != nil }
	if loaded() {
		t.Error("opening loaded it")
	}
	_, err = Denoiser{Map: n, Rough: true}.Denoise(t.Context(), raster.New(image.Rect(0, 0, 16, 16), 3, 1), grain.White(0.1), 0)
	if hasInt8 := n.model.Int8() != nil; err != nil || loaded() == hasInt8 {
		t.Errorf("after a rough call loaded is %v, with int8 %v (%v)", loaded(), hasInt8, err)
	}
}

func TestNamedGPUThatReturnsBlackIsRefused(t *testing.T) {
	_, err := machine("first", map[string]*fake{"first": {black: true}})
	if !errors.Is(err, fault.ErrDevice) || !strings.Contains(err.Error(), "wrong results") {
		t.Errorf("got %v", err)
	}
}

func TestGPUShortOfMemoryGetsSmallerTiles(t *testing.T) {
	n, _ := machine("first", map[string]*fake{"first": {largest: 300}})
	if err := denoiseSquare(n, 1000); err != nil || n.Device() != "first" || n.Geometry().Side > 300 {
		t.Errorf("got %v on %s with side %d", err, n.Device(), n.Geometry().Side)
	}
}

func TestGPUThatStopsWorking(t *testing.T) {
	for _, device := range []string{"auto", "first"} {
		gpu := &fake{}
		n, _ := machine(device, map[string]*fake{"first": gpu})
		if n.Settle() != "first" {
			t.Fatal("the GPU was not taken")
		}
		gpu.largest = 1
		err := denoiseSquare(n, 600)
		if device == "auto" && (err != nil || n.Device() != "cpu") || device == "first" && !errors.Is(err, fault.ErrDevice) {
			t.Errorf("device=%s: got %v on %s", device, err, n.Device())
		}
	}
}
