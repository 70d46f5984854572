package network

import (
	"context"
	"errors"
	"image"
	"strings"
	"testing"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

// fake is a device whose networks return their input. Its runs move a made-up clock.
type fake struct {
	takes, compiles time.Duration // the second for each new size
	black           bool
	largest         int // it runs out of memory above this side, if not 0
	clock           *time.Time
	lastSide        int
	closed          bool
}

func (f *fake) Run(_ context.Context, outputs, inputs []Tensor) error {
	side := inputs[0].Shape[3]
	if *f.clock = f.clock.Add(f.takes); side != f.lastSide {
		*f.clock, f.lastSide = f.clock.Add(f.compiles), side
	}
	if f.largest > 0 && side > f.largest {
		return errors.New("out of memory")
	}
	if !f.black {
		copy(outputs[0].Data, inputs[0].Data)
	}
	return nil
}

func (f *fake) Close() { f.closed = true }

// machine has a CPU that takes a second in int8, and three in float32.
func machine(device string, gpus map[string]*fake) (*Store, error) {
	clock := new(time.Time)
	m := &model{Manifest: Manifest{Multiple: 16, Halo: 16, Memory: 1, SMax: 1}, int8: &onnx.Source{}}
	s := &Store{denoise: m, threads: 1,
		gpus: func() []string { return []string{"missing", "first", "second"} },
		now:  func() time.Time { return *clock },
		open: func(f form) (session, error) {
			switch {
			case f.device == onnx.CPU && f.source == m.int8:
				return &fake{takes: time.Second, clock: clock}, nil
			case f.device == onnx.CPU:
				return &fake{takes: 3 * time.Second, clock: clock}, nil
			case gpus[f.device] == nil:
				return nil, fault.New(fault.ErrDevice, "no such device")
			}
			gpus[f.device].clock = clock
			return gpus[f.device], nil
		}}
	return s, s.start(device)
}

// denoiseSquare runs one window, as large as the store allows.
func denoiseSquare(s *Store, side int) error {
	n, _ := s.Network(Denoise)
	side = min(side, s.Side())
	_, err := n.Velocity(context.Background(), raster.New(image.Rect(0, 0, side, side), 3, 1), 0.8, 0.8, conditioning.Encoded{})
	if errors.Is(err, ErrSmallerTiles) {
		return denoiseSquare(s, side)
	}
	return err
}

func TestAutoTakesOnlyAGPUThatIsRightAndFaster(t *testing.T) {
	for name, c := range map[string]struct {
		first, second fake
		want          string
	}{
		"quick":                   {fake{takes: time.Millisecond}, fake{}, "first"},
		"black":                   {fake{black: true}, fake{takes: time.Millisecond}, "second"},
		"slow":                    {fake{takes: 40 * time.Second}, fake{takes: time.Second}, "cpu"},
		"beats only float32":      {fake{takes: 2 * time.Second}, fake{black: true}, "cpu"},
		"compiles for every size": {fake{compiles: time.Minute}, fake{compiles: time.Second}, "second"},
	} {
		s, err := machine("auto", map[string]*fake{"first": &c.first, "second": &c.second})
		if err != nil || denoiseSquare(s, 256) != nil || s.Device() != "cpu" {
			t.Fatalf("%s: a short job should stay on the CPU: %v, %s", name, err, s.Device())
		}
		if err := errors.Join(denoiseSquare(s, 960), denoiseSquare(s, 960)); err != nil || s.Device() != c.want {
			t.Errorf("%s: a long job ran on %s, want %s (%v)", name, s.Device(), c.want, err)
		}
		if c.first.closed == (c.want == "first") {
			t.Errorf("%s: closed is %v for the first GPU", name, c.first.closed)
		}
	}
}

func TestNamedGPUThatReturnsBlackIsRefused(t *testing.T) {
	_, err := machine("first", map[string]*fake{"first": {black: true}})
	if !errors.Is(err, fault.ErrDevice) || !strings.Contains(err.Error(), "wrong results") {
		t.Errorf("got %v", err)
	}
}

func TestGPUShortOfMemoryGetsSmallerTiles(t *testing.T) {
	s, _ := machine("first", map[string]*fake{"first": {largest: 300}})
	if err := denoiseSquare(s, 1000); err != nil || s.Device() != "first" || s.Side() > 300 {
		t.Errorf("got %v on %s with side %d", err, s.Device(), s.Side())
	}
}

func TestGPUThatStopsWorking(t *testing.T) {
	for _, device := range []string{"auto", "first"} {
		gpu := &fake{}
		s, _ := machine(device, map[string]*fake{"first": gpu})
		if s.Settle() != "first" {
			t.Fatal("the GPU was not taken")
		}
		gpu.largest = 1
		err := denoiseSquare(s, 600)
		if device == "auto" && (err != nil || s.Device() != "cpu") || device == "first" && !errors.Is(err, fault.ErrDevice) {
			t.Errorf("device=%s: got %v on %s", device, err, s.Device())
		}
	}
}

func TestEveryRoleRunsOnTheDeviceUntilItFailsThere(t *testing.T) {
	gpu := &fake{largest: 300}
	s, _ := machine("auto", map[string]*fake{"first": gpu})
	s.Settle()
	finder, err := s.Network(FindMarks)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ side, lastOnGPU int }{{40, 40}, {400, 400}, {48, 400}} {
		tensors := []Tensor{{Name: "photo", Data: []float32{1}, Shape: []int{1, 3, c.side, c.side}}}
		if err := finder.Run(t.Context(), tensors, tensors); err != nil || gpu.lastSide != c.lastOnGPU || s.Device() != "first" {
			t.Errorf("side %d: got %v, the GPU last saw %d, and the device is %s", c.side, err, gpu.lastSide, s.Device())
		}
	}
}

func TestANetworkThatAGPUGetsWrongStaysOnTheCPU(t *testing.T) {
	gpu := &fake{}
	s, _ := machine("first", map[string]*fake{"first": gpu})
	gpu.black = true
	finder, _ := s.Network(FindMarks)
	for _, side := range []int{40, 48} {
		shape := []int{1, 1, side, side}
		outputs := []Tensor{{Name: "odds", Data: []float32{0}, Shape: shape}}
		err := finder.Run(t.Context(), outputs, []Tensor{{Name: "photo", Data: []float32{3}, Shape: shape}})
		if err != nil || outputs[0].Data[0] != 3 || gpu.lastSide != 40 {
			t.Errorf("side %d: got %v and %v, and the GPU last saw %d", side, outputs[0].Data, err, gpu.lastSide)
		}
	}
}

func TestLongWorkWakesTheGPUFirstAndKeepsMoreWindowsUnderWay(t *testing.T) {
	s, _ := machine("auto", map[string]*fake{"first": {}})
	s.threads = 16
	if s.Expect(pixelsBeforeGPU - 1); s.Device() != "cpu" || len(s.Halves()) != 2 {
		t.Errorf("short work has %d windows on %s", len(s.Halves()), s.Device())
	}
	if s.Expect(pixelsBeforeGPU); s.Device() != "first" || len(s.Halves()) != windowsForGPU {
		t.Errorf("long work has %d windows on %s", len(s.Halves()), s.Device())
	}
	if s.threads = 3; len(s.Halves()) != 3 {
		t.Errorf("three threads have %d windows", len(s.Halves()))
	}
}

func TestWindowsThatFallBackFromTheGPUShareTheCPUsTwoSessions(t *testing.T) {
	s, _ := machine("cpu", nil)
	s.threads = 8
	n, _ := s.Network(Denoise)
	for half := range Half(windowsForGPU) {
		if _, err := n.On(half+1).Velocity(t.Context(), raster.New(image.Rect(0, 0, 64, 64), 3, 1), 0.8, 0.8, conditioning.Encoded{}); err != nil {
			t.Fatal(err)
		}
	}
	if len(s.sessions) != 2 {
		t.Errorf("%d sessions were opened", len(s.sessions))
	}
}

func TestTheFaceDetectorNeverWaitsForAGPU(t *testing.T) {
	gpu := &fake{}
	s, _ := machine("first", map[string]*fake{"first": gpu})
	detector, _ := s.Network(FindFaces)
	tensors := []Tensor{{Name: "photo", Data: []float32{1}, Shape: []int{1, 3, 96, 96}}}
	if err := detector.Run(t.Context(), tensors, tensors); err != nil || gpu.lastSide == 96 {
		t.Errorf("got %v, and the GPU last saw %d", err, gpu.lastSide)
	}
}
